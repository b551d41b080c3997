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

/* `scip` answers SIGTERM by stopping the solve, and goes on to write its results. The library does not export the
 * function that it uses, so the shell interrupts the solve instead. SCIP clears an interrupt whenever a solve starts or
 * resumes, so the signal is remembered here, and an event handler interrupts each later solve at its first event.
 */
#define EVENTHDLR_NAME   "pcisigterm"
#define EVENTHDLR_DESC   "interrupts every solve once the process has received SIGTERM"
#define EVENTHDLR_EVENTS (SCIP_EVENTTYPE_PRESOLVEROUND | SCIP_EVENTTYPE_NODEFOCUSED)

static volatile sig_atomic_t terminated = 0;

static SCIP_RETCODE includeSigtermEventhdlr(SCIP* scip);

static SCIP_RETCODE interruptIfTerminated(SCIP* scip)
{
   return terminated ? SCIPinterruptSolve(scip) : SCIP_OKAY;
}

/* The copies that heuristics and `concurrentopt` solve must stop too. */
static SCIP_DECL_EVENTCOPY(eventCopySigterm)
{
   (void) eventhdlr;
   return includeSigtermEventhdlr(scip);
}

static SCIP_DECL_EVENTINIT(eventInitSigterm)
{
   SCIP_CALL( SCIPcatchEvent(scip, EVENTHDLR_EVENTS, eventhdlr, NULL, NULL) );
   return interruptIfTerminated(scip);
}

static SCIP_DECL_EVENTEXIT(eventExitSigterm)
{
   return SCIPdropEvent(scip, EVENTHDLR_EVENTS, eventhdlr, NULL, -1);
}

static SCIP_DECL_EVENTEXEC(eventExecSigterm)
{
   (void) eventhdlr;
   (void) event;
   (void) eventdata;
   return interruptIfTerminated(scip);
}

static SCIP_RETCODE includeSigtermEventhdlr(SCIP* scip)
{
   if( SCIPfindEventhdlr(scip, EVENTHDLR_NAME) != NULL )
      return SCIP_OKAY;
   return SCIPincludeEventhdlr(scip, EVENTHDLR_NAME, EVENTHDLR_DESC, eventCopySigterm, NULL, eventInitSigterm,
      eventExitSigterm, NULL, NULL, NULL, eventExecSigterm, NULL);
}

static void stopSolve(int signum)
{
   SCIP_STAGE stage = SCIPgetStage(shell);

   (void) signal(signum, stopSolve);
   terminated = 1;

   /* In these stages there is no solve, or SCIP takes no interrupt. The event handler acts later. */
   if( stage < SCIP_STAGE_TRANSFORMED || stage == SCIP_STAGE_INITSOLVE || stage > SCIP_STAGE_SOLVING )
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
   SCIP_CALL( includeSigtermEventhdlr(scip) );
   shell = scip;
   terminated = 0;
   (void) signal(SIGTERM, stopSolve);
   retcode = SCIPprocessShellArguments(scip, argc, argv, "scip.set");
   (void) signal(SIGTERM, SIG_IGN);

   if( retcode != SCIP_OKAY )
      SCIPprintError(retcode);
   return retcode;
}
