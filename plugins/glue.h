/* What the Rust side needs from SCIP's headers: its declarations, and functions for its macros. */

#ifndef SCIP_PCI_GLUE_H
#define SCIP_PCI_GLUE_H

#include <scip/scip.h>
#include <scip/scipdefplugins.h>
#include <scip/scipshell.h>
#include <scip/pub_misc_linear.h>
#include <scip/syncstore.h>

/** the major version of the headers that the plugin was built with */
int pciGlueMajorVersion(void);

/** prints one line through SCIP's error channel */
void pciGlueError(const char* message);

#endif
