/* What the Rust side needs from SCIP's headers: its declarations, and functions for its macros and signals. */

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

/** SCIPprocessShellArguments(), with signals and errors treated as by the `scip` executable; one at a time */
SCIP_RETCODE pciGlueShell(SCIP* scip, int argc, char** argv);

#endif
