#include "glue.h"

#include <signal.h>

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

static SCIP* volatile shell = NULL;

/* `scip` answers SIGTERM by stopping the solve, if there is one, and goes on to write its results. The library does not
 * export the function that it uses, so this interrupts the solve instead.
 */
static void stopSolve(int signum)
{
   SCIP_STAGE stage = SCIPgetStage(shell);

   (void) signal(signum, stopSolve);
   if( stage < SCIP_STAGE_TRANSFORMED || stage > SCIP_STAGE_SOLVING )
      return;

   /* Stopping concurrent solvers takes a lock, which a signal handler must not. */
   if( SCIPsyncstoreIsInitialized(SCIPgetSyncstore(shell)) )
   {
      (void) signal(signum, SIG_DFL);
      (void) raise(signum);
   }
   else
      (void) SCIPinterruptSolve(shell);
}

SCIP_RETCODE pciGlueShell(SCIP* scip, int argc, char** argv)
{
   SCIP_RETCODE retcode;

#ifdef SIGPIPE
   /* Rust and Python ignore it, and SCIP would solve on for a reader that has gone. */
   (void) signal(SIGPIPE, SIG_DFL);
#endif
   shell = scip;
   (void) signal(SIGTERM, stopSolve);
   retcode = SCIPprocessShellArguments(scip, argc, argv, "scip.set");
   (void) signal(SIGTERM, SIG_IGN);

   if( retcode != SCIP_OKAY )
      SCIPprintError(retcode);
   return retcode;
}
