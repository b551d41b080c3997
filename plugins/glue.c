#include "glue.h"

#if SCIP_VERSION_MAJOR != 10
#error "scip-pci needs SCIP 10; point SCIPOPTDIR at one"
#endif

int pciGlueMajorVersion(void)
{
   return SCIP_VERSION_MAJOR;
}

void pciGlueError(const char* message)
{
   SCIPmessagePrintError("scip-pci: %s\n", message);
}
