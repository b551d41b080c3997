\ SCIP STATISTICS
\   Problem name     : lanes
\   Variables        : 44 (22 binary, 0 integer, 0 implicit integer, 22 continuous)
\   Constraints      : 35
Minimize
 Obj: +120 open(Alderwick_Mill,Dunmarrow_Depot) +150 open(Alderwick_Mill,Eskerby_Depot) +60 open(Alderwick_Mill,Glimsford)
      +140 open(Brennmoor_Works,Dunmarrow_Depot) +110 open(Brennmoor_Works,Eskerby_Depot) +90 open(Brennmoor_Works,Fallowmere_Depot)
      +160 open(Corvale_Plant,Eskerby_Depot) +100 open(Corvale_Plant,Fallowmere_Depot) +70 open(Corvale_Plant,Saint_Mirelle)
      +80 open(Dunmarrow_Depot,Glimsford) +70 open(Dunmarrow_Depot,Hövenbrück) +95 open(Dunmarrow_Depot,Isle_of_Tarn)
      +130 open(Dunmarrow_Depot,Jessamy_Cross) +110 open(Eskerby_Depot,Hövenbrück) +60 open(Eskerby_Depot,Isle_of_Tarn)
      +75 open(Eskerby_Depot,Jessamy_Cross) +85 open(Eskerby_Depot,Kelderan) +120 open(Eskerby_Depot,Lörnach)
      +140 open(Fallowmere_Depot,Jessamy_Cross) +105 open(Fallowmere_Depot,Kelderan) +55 open(Fallowmere_Depot,Lörnach)
      +90 open(Fallowmere_Depot,Saint_Mirelle) +2.5 flow(Alderwick_Mill,Dunmarrow_Depot) +4 flow(Alderwick_Mill,Eskerby_Depot)
      +9 flow(Alderwick_Mill,Glimsford) +3.5 flow(Brennmoor_Works,Dunmarrow_Depot) +2 flow(Brennmoor_Works,Eskerby_Depot)
      +3 flow(Brennmoor_Works,Fallowmere_Depot) +4.5 flow(Corvale_Plant,Eskerby_Depot) +1.5 flow(Corvale_Plant,Fallowmere_Depot)
      +9 flow(Corvale_Plant,Saint_Mirelle) +3 flow(Dunmarrow_Depot,Glimsford) +2 flow(Dunmarrow_Depot,Hövenbrück)
      +6.5 flow(Dunmarrow_Depot,Isle_of_Tarn) +5 flow(Dunmarrow_Depot,Jessamy_Cross) +4 flow(Eskerby_Depot,Hövenbrück)
      +3 flow(Eskerby_Depot,Isle_of_Tarn) +2.5 flow(Eskerby_Depot,Jessamy_Cross) +3 flow(Eskerby_Depot,Kelderan)
      +5.5 flow(Eskerby_Depot,Lörnach) +6 flow(Fallowmere_Depot,Jessamy_Cross) +4 flow(Fallowmere_Depot,Kelderan)
      +2 flow(Fallowmere_Depot,Lörnach) +2.5 flow(Fallowmere_Depot,Saint_Mirelle)
Subject to
 supply(Alderwick_Mill): +1 flow(Alderwick_Mill,Dunmarrow_Depot) +1 flow(Alderwick_Mill,Eskerby_Depot)
  +1 flow(Alderwick_Mill,Glimsford) <= +27
 supply(Brennmoor_Works): +1 flow(Brennmoor_Works,Dunmarrow_Depot) +1 flow(Brennmoor_Works,Eskerby_Depot)
  +1 flow(Brennmoor_Works,Fallowmere_Depot) <= +14
 supply(Corvale_Plant): +1 flow(Corvale_Plant,Eskerby_Depot) +1 flow(Corvale_Plant,Fallowmere_Depot) +1 flow(Corvale_Plant,Saint_Mirelle)
  <= +12
 balance(Dunmarrow_Depot): -1 flow(Alderwick_Mill,Dunmarrow_Depot) -1 flow(Brennmoor_Works,Dunmarrow_Depot)
  +1 flow(Dunmarrow_Depot,Glimsford) +1 flow(Dunmarrow_Depot,Hövenbrück) +1 flow(Dunmarrow_Depot,Isle_of_Tarn)
  +1 flow(Dunmarrow_Depot,Jessamy_Cross) = +0
 balance(Eskerby_Depot): -1 flow(Alderwick_Mill,Eskerby_Depot) -1 flow(Brennmoor_Works,Eskerby_Depot)
  -1 flow(Corvale_Plant,Eskerby_Depot) +1 flow(Eskerby_Depot,Hövenbrück) +1 flow(Eskerby_Depot,Isle_of_Tarn)
  +1 flow(Eskerby_Depot,Jessamy_Cross) +1 flow(Eskerby_Depot,Kelderan) +1 flow(Eskerby_Depot,Lörnach)
  = +0
 balance(Fallowmere_Depot): -1 flow(Brennmoor_Works,Fallowmere_Depot) -1 flow(Corvale_Plant,Fallowmere_Depot)
  +1 flow(Fallowmere_Depot,Jessamy_Cross) +1 flow(Fallowmere_Depot,Kelderan) +1 flow(Fallowmere_Depot,Lörnach)
  +1 flow(Fallowmere_Depot,Saint_Mirelle) = +0
 demand(Glimsford): +1 flow(Alderwick_Mill,Glimsford) +1 flow(Dunmarrow_Depot,Glimsford) = +7
 demand(Hövenbrück): +1 flow(Dunmarrow_Depot,Hövenbrück) +1 flow(Eskerby_Depot,Hövenbrück) = +9
 demand(Isle_of_Tarn): +1 flow(Dunmarrow_Depot,Isle_of_Tarn) +1 flow(Eskerby_Depot,Isle_of_Tarn) = +4
 demand(Jessamy_Cross): +1 flow(Dunmarrow_Depot,Jessamy_Cross) +1 flow(Eskerby_Depot,Jessamy_Cross) +1 flow(Fallowmere_Depot,Jessamy_Cross)
  = +10
 demand(Kelderan): +1 flow(Eskerby_Depot,Kelderan) +1 flow(Fallowmere_Depot,Kelderan) = +6
 demand(Lörnach): +1 flow(Eskerby_Depot,Lörnach) +1 flow(Fallowmere_Depot,Lörnach) = +5
 demand(Saint_Mirelle): +1 flow(Corvale_Plant,Saint_Mirelle) +1 flow(Fallowmere_Depot,Saint_Mirelle) = +11
 link(Alderwick_Mill,Dunmarrow_Depot): +1 flow(Alderwick_Mill,Dunmarrow_Depot) -18 open(Alderwick_Mill,Dunmarrow_Depot)
  <= +0
 link(Alderwick_Mill,Eskerby_Depot): +1 flow(Alderwick_Mill,Eskerby_Depot) -27 open(Alderwick_Mill,Eskerby_Depot)
  <= +0
 link(Alderwick_Mill,Glimsford): +1 flow(Alderwick_Mill,Glimsford) -7 open(Alderwick_Mill,Glimsford) <= +0
 link(Brennmoor_Works,Dunmarrow_Depot): +1 flow(Brennmoor_Works,Dunmarrow_Depot) -14 open(Brennmoor_Works,Dunmarrow_Depot)
  <= +0
 link(Brennmoor_Works,Eskerby_Depot): +1 flow(Brennmoor_Works,Eskerby_Depot) -14 open(Brennmoor_Works,Eskerby_Depot)
  <= +0
 link(Brennmoor_Works,Fallowmere_Depot): +1 flow(Brennmoor_Works,Fallowmere_Depot) -14 open(Brennmoor_Works,Fallowmere_Depot)
  <= +0
 link(Corvale_Plant,Eskerby_Depot): +1 flow(Corvale_Plant,Eskerby_Depot) -12 open(Corvale_Plant,Eskerby_Depot)
  <= +0
 link(Corvale_Plant,Fallowmere_Depot): +1 flow(Corvale_Plant,Fallowmere_Depot) -12 open(Corvale_Plant,Fallowmere_Depot)
  <= +0
 link(Corvale_Plant,Saint_Mirelle): +1 flow(Corvale_Plant,Saint_Mirelle) -11 open(Corvale_Plant,Saint_Mirelle)
  <= +0
 link(Dunmarrow_Depot,Glimsford): +1 flow(Dunmarrow_Depot,Glimsford) -7 open(Dunmarrow_Depot,Glimsford)
  <= +0
 link(Dunmarrow_Depot,Hövenbrück): +1 flow(Dunmarrow_Depot,Hövenbrück) -9 open(Dunmarrow_Depot,Hövenbrück)
  <= +0
 link(Dunmarrow_Depot,Isle_of_Tarn): +1 flow(Dunmarrow_Depot,Isle_of_Tarn) -4 open(Dunmarrow_Depot,Isle_of_Tarn)
  <= +0
 link(Dunmarrow_Depot,Jessamy_Cross): +1 flow(Dunmarrow_Depot,Jessamy_Cross) -10 open(Dunmarrow_Depot,Jessamy_Cross)
  <= +0
 link(Eskerby_Depot,Hövenbrück): +1 flow(Eskerby_Depot,Hövenbrück) -9 open(Eskerby_Depot,Hövenbrück)
  <= +0
 link(Eskerby_Depot,Isle_of_Tarn): +1 flow(Eskerby_Depot,Isle_of_Tarn) -4 open(Eskerby_Depot,Isle_of_Tarn)
  <= +0
 link(Eskerby_Depot,Jessamy_Cross): +1 flow(Eskerby_Depot,Jessamy_Cross) -10 open(Eskerby_Depot,Jessamy_Cross)
  <= +0
 link(Eskerby_Depot,Kelderan): +1 flow(Eskerby_Depot,Kelderan) -6 open(Eskerby_Depot,Kelderan) <= +0
 link(Eskerby_Depot,Lörnach): +1 flow(Eskerby_Depot,Lörnach) -5 open(Eskerby_Depot,Lörnach) <= +0
 link(Fallowmere_Depot,Jessamy_Cross): +1 flow(Fallowmere_Depot,Jessamy_Cross) -10 open(Fallowmere_Depot,Jessamy_Cross)
  <= +0
 link(Fallowmere_Depot,Kelderan): +1 flow(Fallowmere_Depot,Kelderan) -6 open(Fallowmere_Depot,Kelderan)
  <= +0
 link(Fallowmere_Depot,Lörnach): +1 flow(Fallowmere_Depot,Lörnach) -5 open(Fallowmere_Depot,Lörnach)
  <= +0
 link(Fallowmere_Depot,Saint_Mirelle): +1 flow(Fallowmere_Depot,Saint_Mirelle) -8 open(Fallowmere_Depot,Saint_Mirelle)
  <= +0
Bounds
 0 <= open(Alderwick_Mill,Dunmarrow_Depot) <= 1
 0 <= open(Alderwick_Mill,Eskerby_Depot) <= 1
 0 <= open(Alderwick_Mill,Glimsford) <= 1
 0 <= open(Brennmoor_Works,Dunmarrow_Depot) <= 1
 0 <= open(Brennmoor_Works,Eskerby_Depot) <= 1
 0 <= open(Brennmoor_Works,Fallowmere_Depot) <= 1
 0 <= open(Corvale_Plant,Eskerby_Depot) <= 1
 0 <= open(Corvale_Plant,Fallowmere_Depot) <= 1
 0 <= open(Corvale_Plant,Saint_Mirelle) <= 1
 0 <= open(Dunmarrow_Depot,Glimsford) <= 1
 0 <= open(Dunmarrow_Depot,Hövenbrück) <= 1
 0 <= open(Dunmarrow_Depot,Isle_of_Tarn) <= 1
 0 <= open(Dunmarrow_Depot,Jessamy_Cross) <= 1
 0 <= open(Eskerby_Depot,Hövenbrück) <= 1
 0 <= open(Eskerby_Depot,Isle_of_Tarn) <= 1
 0 <= open(Eskerby_Depot,Jessamy_Cross) <= 1
 0 <= open(Eskerby_Depot,Kelderan) <= 1
 0 <= open(Eskerby_Depot,Lörnach) <= 1
 0 <= open(Fallowmere_Depot,Jessamy_Cross) <= 1
 0 <= open(Fallowmere_Depot,Kelderan) <= 1
 0 <= open(Fallowmere_Depot,Lörnach) <= 1
 0 <= open(Fallowmere_Depot,Saint_Mirelle) <= 1
Binaries
 open(Alderwick_Mill,Dunmarrow_Depot) open(Alderwick_Mill,Eskerby_Depot) open(Alderwick_Mill,Glimsford)
 open(Brennmoor_Works,Dunmarrow_Depot) open(Brennmoor_Works,Eskerby_Depot) open(Brennmoor_Works,Fallowmere_Depot)
 open(Corvale_Plant,Eskerby_Depot) open(Corvale_Plant,Fallowmere_Depot) open(Corvale_Plant,Saint_Mirelle)
 open(Dunmarrow_Depot,Glimsford) open(Dunmarrow_Depot,Hövenbrück) open(Dunmarrow_Depot,Isle_of_Tarn)
 open(Dunmarrow_Depot,Jessamy_Cross) open(Eskerby_Depot,Hövenbrück) open(Eskerby_Depot,Isle_of_Tarn)
 open(Eskerby_Depot,Jessamy_Cross) open(Eskerby_Depot,Kelderan) open(Eskerby_Depot,Lörnach) open(Fallowmere_Depot,Jessamy_Cross)
 open(Fallowmere_Depot,Kelderan) open(Fallowmere_Depot,Lörnach) open(Fallowmere_Depot,Saint_Mirelle)
End
