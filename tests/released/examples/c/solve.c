/* An ordinary SCIP program with one added line. Usage: solve MODEL [PRESET] */

#include <stdio.h>

#include <scip/scip.h>
#include <scip/scipdefplugins.h>
#include <sepa_pci.h>

static SCIP_RETCODE solve(const char* model, const char* preset)
{
   SCIP* scip = NULL;
   SCIP_PCISTATS stats;

   SCIP_CALL( SCIPcreate(&scip) );
   SCIP_CALL( SCIPincludeDefaultPlugins(scip) );
   SCIP_CALL( SCIPincludeSepaPci(scip) ); /* the added line */

   if( preset != NULL )
      SCIP_CALL( SCIPsetPresetSepaPci(scip, preset) );

   SCIPsetMessagehdlrQuiet(scip, TRUE);
   SCIP_CALL( SCIPreadProb(scip, model, NULL) );
   SCIP_CALL( SCIPsolve(scip) );

   SCIP_CALL( SCIPgetStatsSepaPci(scip, &stats) );
   printf("objective %g, %lld cuts applied, %lld 2PCIs found\n",
      SCIPgetPrimalbound(scip), stats.applied, stats.found[SCIP_PCIFAMILY_2PCI]);

   return SCIPfree(&scip);
}

int main(int argc, char** argv)
{
   if( argc < 2 )
   {
      fprintf(stderr, "usage: %s MODEL [PRESET]\n", argv[0]);
      return 2;
   }

   return solve(argv[1], argc > 2 ? argv[2] : NULL) == SCIP_OKAY ? 0 : 1;
}
