* SCIP STATISTICS
*   Problem name     : lanes
*   Variables        : 44 (22 binary, 0 integer, 0 implicit integer, 22 continuous)
*   Constraints      : 35
NAME          lanes
OBJSENSE
  MIN
ROWS
 N  Obj 
 L  supply(Alderwick_Mill) 
 L  supply(Brennmoor_Works) 
 L  supply(Corvale_Plant) 
 E  balance(Dunmarrow_Depot) 
 E  balance(Eskerby_Depot) 
 E  balance(Fallowmere_Depot) 
 E  demand(Glimsford) 
 E  demand(Hövenbrück) 
 E  demand(Isle_of_Tarn) 
 E  demand(Jessamy_Cross) 
 E  demand(Kelderan) 
 E  demand(Lörnach) 
 E  demand(Saint_Mirelle) 
 L  link(Alderwick_Mill,Dunmarrow_Depot) 
 L  link(Alderwick_Mill,Eskerby_Depot) 
 L  link(Alderwick_Mill,Glimsford) 
 L  link(Brennmoor_Works,Dunmarrow_Depot) 
 L  link(Brennmoor_Works,Eskerby_Depot) 
 L  link(Brennmoor_Works,Fallowmere_Depot) 
 L  link(Corvale_Plant,Eskerby_Depot) 
 L  link(Corvale_Plant,Fallowmere_Depot) 
 L  link(Corvale_Plant,Saint_Mirelle) 
 L  link(Dunmarrow_Depot,Glimsford) 
 L  link(Dunmarrow_Depot,Hövenbrück) 
 L  link(Dunmarrow_Depot,Isle_of_Tarn) 
 L  link(Dunmarrow_Depot,Jessamy_Cross) 
 L  link(Eskerby_Depot,Hövenbrück) 
 L  link(Eskerby_Depot,Isle_of_Tarn) 
 L  link(Eskerby_Depot,Jessamy_Cross) 
 L  link(Eskerby_Depot,Kelderan) 
 L  link(Eskerby_Depot,Lörnach) 
 L  link(Fallowmere_Depot,Jessamy_Cross) 
 L  link(Fallowmere_Depot,Kelderan) 
 L  link(Fallowmere_Depot,Lörnach) 
 L  link(Fallowmere_Depot,Saint_Mirelle) 
COLUMNS
    INTSTART              'MARKER'                                        'INTORG'                                       
    open(Alderwick_Mill,Dunmarrow_Depot)  Obj                                        120  link(Alderwick_Mill,Dunmarrow_Depot)                       -18 
    open(Alderwick_Mill,Eskerby_Depot)  Obj                                        150  link(Alderwick_Mill,Eskerby_Depot)                       -27 
    open(Alderwick_Mill,Glimsford)  Obj                                         60  link(Alderwick_Mill,Glimsford)                        -7 
    open(Brennmoor_Works,Dunmarrow_Depot)  Obj                                        140  link(Brennmoor_Works,Dunmarrow_Depot)                       -14 
    open(Brennmoor_Works,Eskerby_Depot)  Obj                                        110  link(Brennmoor_Works,Eskerby_Depot)                       -14 
    open(Brennmoor_Works,Fallowmere_Depot)  Obj                                         90  link(Brennmoor_Works,Fallowmere_Depot)                       -14 
    open(Corvale_Plant,Eskerby_Depot)  Obj                                        160  link(Corvale_Plant,Eskerby_Depot)                       -12 
    open(Corvale_Plant,Fallowmere_Depot)  Obj                                        100  link(Corvale_Plant,Fallowmere_Depot)                       -12 
    open(Corvale_Plant,Saint_Mirelle)  Obj                                         70  link(Corvale_Plant,Saint_Mirelle)                       -11 
    open(Dunmarrow_Depot,Glimsford)  Obj                                         80  link(Dunmarrow_Depot,Glimsford)                        -7 
    open(Dunmarrow_Depot,Hövenbrück)  link(Dunmarrow_Depot,Hövenbrück)                        -9  Obj                                         70 
    open(Dunmarrow_Depot,Isle_of_Tarn)  link(Dunmarrow_Depot,Isle_of_Tarn)                        -4  Obj                                         95 
    open(Dunmarrow_Depot,Jessamy_Cross)  link(Dunmarrow_Depot,Jessamy_Cross)                       -10  Obj                                        130 
    open(Eskerby_Depot,Hövenbrück)  link(Eskerby_Depot,Hövenbrück)                        -9  Obj                                        110 
    open(Eskerby_Depot,Isle_of_Tarn)  link(Eskerby_Depot,Isle_of_Tarn)                        -4  Obj                                         60 
    open(Eskerby_Depot,Jessamy_Cross)  link(Eskerby_Depot,Jessamy_Cross)                       -10  Obj                                         75 
    open(Eskerby_Depot,Kelderan)  link(Eskerby_Depot,Kelderan)                        -6  Obj                                         85 
    open(Eskerby_Depot,Lörnach)  link(Eskerby_Depot,Lörnach)                        -5  Obj                                        120 
    open(Fallowmere_Depot,Jessamy_Cross)  link(Fallowmere_Depot,Jessamy_Cross)                       -10  Obj                                        140 
    open(Fallowmere_Depot,Kelderan)  Obj                                        105  link(Fallowmere_Depot,Kelderan)                        -6 
    open(Fallowmere_Depot,Lörnach)  Obj                                         55  link(Fallowmere_Depot,Lörnach)                        -5 
    open(Fallowmere_Depot,Saint_Mirelle)  link(Fallowmere_Depot,Saint_Mirelle)                        -8  Obj                                         90 
    INTEND                'MARKER'                                        'INTEND'                                       
    flow(Alderwick_Mill,Dunmarrow_Depot)  supply(Alderwick_Mill)                         1  Obj                                        2.5 
    flow(Alderwick_Mill,Dunmarrow_Depot)  link(Alderwick_Mill,Dunmarrow_Depot)                         1  balance(Dunmarrow_Depot)                        -1 
    flow(Alderwick_Mill,Eskerby_Depot)  link(Alderwick_Mill,Eskerby_Depot)                         1  balance(Eskerby_Depot)                        -1 
    flow(Alderwick_Mill,Eskerby_Depot)  Obj                                          4  supply(Alderwick_Mill)                         1 
    flow(Alderwick_Mill,Glimsford)  supply(Alderwick_Mill)                         1  demand(Glimsford)                            1 
    flow(Alderwick_Mill,Glimsford)  link(Alderwick_Mill,Glimsford)                         1  Obj                                          9 
    flow(Brennmoor_Works,Dunmarrow_Depot)  supply(Brennmoor_Works)                         1  link(Brennmoor_Works,Dunmarrow_Depot)                         1 
    flow(Brennmoor_Works,Dunmarrow_Depot)  Obj                                        3.5  balance(Dunmarrow_Depot)                        -1 
    flow(Brennmoor_Works,Eskerby_Depot)  balance(Eskerby_Depot)                        -1  Obj                                          2 
    flow(Brennmoor_Works,Eskerby_Depot)  link(Brennmoor_Works,Eskerby_Depot)                         1  supply(Brennmoor_Works)                         1 
    flow(Brennmoor_Works,Fallowmere_Depot)  supply(Brennmoor_Works)                         1  link(Brennmoor_Works,Fallowmere_Depot)                         1 
    flow(Brennmoor_Works,Fallowmere_Depot)  balance(Fallowmere_Depot)                        -1  Obj                                          3 
    flow(Corvale_Plant,Eskerby_Depot)  balance(Eskerby_Depot)                        -1  Obj                                        4.5 
    flow(Corvale_Plant,Eskerby_Depot)  supply(Corvale_Plant)                         1  link(Corvale_Plant,Eskerby_Depot)                         1 
    flow(Corvale_Plant,Fallowmere_Depot)  link(Corvale_Plant,Fallowmere_Depot)                         1  balance(Fallowmere_Depot)                        -1 
    flow(Corvale_Plant,Fallowmere_Depot)  Obj                                        1.5  supply(Corvale_Plant)                         1 
    flow(Corvale_Plant,Saint_Mirelle)  link(Corvale_Plant,Saint_Mirelle)                         1  Obj                                          9 
    flow(Corvale_Plant,Saint_Mirelle)  supply(Corvale_Plant)                         1  demand(Saint_Mirelle)                         1 
    flow(Dunmarrow_Depot,Glimsford)  balance(Dunmarrow_Depot)                         1  link(Dunmarrow_Depot,Glimsford)                         1 
    flow(Dunmarrow_Depot,Glimsford)  Obj                                          3  demand(Glimsford)                            1 
    flow(Dunmarrow_Depot,Hövenbrück)  link(Dunmarrow_Depot,Hövenbrück)                         1  Obj                                          2 
    flow(Dunmarrow_Depot,Hövenbrück)  demand(Hövenbrück)                         1  balance(Dunmarrow_Depot)                         1 
    flow(Dunmarrow_Depot,Isle_of_Tarn)  balance(Dunmarrow_Depot)                         1  Obj                                        6.5 
    flow(Dunmarrow_Depot,Isle_of_Tarn)  link(Dunmarrow_Depot,Isle_of_Tarn)                         1  demand(Isle_of_Tarn)                         1 
    flow(Dunmarrow_Depot,Jessamy_Cross)  Obj                                          5  demand(Jessamy_Cross)                         1 
    flow(Dunmarrow_Depot,Jessamy_Cross)  balance(Dunmarrow_Depot)                         1  link(Dunmarrow_Depot,Jessamy_Cross)                         1 
    flow(Eskerby_Depot,Hövenbrück)  link(Eskerby_Depot,Hövenbrück)                         1  demand(Hövenbrück)                         1 
    flow(Eskerby_Depot,Hövenbrück)  balance(Eskerby_Depot)                         1  Obj                                          4 
    flow(Eskerby_Depot,Isle_of_Tarn)  Obj                                          3  balance(Eskerby_Depot)                         1 
    flow(Eskerby_Depot,Isle_of_Tarn)  link(Eskerby_Depot,Isle_of_Tarn)                         1  demand(Isle_of_Tarn)                         1 
    flow(Eskerby_Depot,Jessamy_Cross)  balance(Eskerby_Depot)                         1  demand(Jessamy_Cross)                         1 
    flow(Eskerby_Depot,Jessamy_Cross)  Obj                                        2.5  link(Eskerby_Depot,Jessamy_Cross)                         1 
    flow(Eskerby_Depot,Kelderan)  demand(Kelderan)                             1  Obj                                          3 
    flow(Eskerby_Depot,Kelderan)  link(Eskerby_Depot,Kelderan)                         1  balance(Eskerby_Depot)                         1 
    flow(Eskerby_Depot,Lörnach)  balance(Eskerby_Depot)                         1  link(Eskerby_Depot,Lörnach)                         1 
    flow(Eskerby_Depot,Lörnach)  demand(Lörnach)                             1  Obj                                        5.5 
    flow(Fallowmere_Depot,Jessamy_Cross)  demand(Jessamy_Cross)                         1  Obj                                          6 
    flow(Fallowmere_Depot,Jessamy_Cross)  link(Fallowmere_Depot,Jessamy_Cross)                         1  balance(Fallowmere_Depot)                         1 
    flow(Fallowmere_Depot,Kelderan)  demand(Kelderan)                             1  Obj                                          4 
    flow(Fallowmere_Depot,Kelderan)  link(Fallowmere_Depot,Kelderan)                         1  balance(Fallowmere_Depot)                         1 
    flow(Fallowmere_Depot,Lörnach)  link(Fallowmere_Depot,Lörnach)                         1  balance(Fallowmere_Depot)                         1 
    flow(Fallowmere_Depot,Lörnach)  Obj                                          2  demand(Lörnach)                             1 
    flow(Fallowmere_Depot,Saint_Mirelle)  demand(Saint_Mirelle)                         1  Obj                                        2.5 
    flow(Fallowmere_Depot,Saint_Mirelle)  link(Fallowmere_Depot,Saint_Mirelle)                         1  balance(Fallowmere_Depot)                         1 
RHS
    RHS                   supply(Alderwick_Mill)                        27  supply(Brennmoor_Works)                        14 
    RHS                   supply(Corvale_Plant)                        12  balance(Dunmarrow_Depot)                         0 
    RHS                   balance(Eskerby_Depot)                         0  balance(Fallowmere_Depot)                         0 
    RHS                   demand(Glimsford)                            7  demand(Hövenbrück)                         9 
    RHS                   demand(Isle_of_Tarn)                         4  demand(Jessamy_Cross)                        10 
    RHS                   demand(Kelderan)                             6  demand(Lörnach)                             5 
    RHS                   demand(Saint_Mirelle)                        11  link(Alderwick_Mill,Dunmarrow_Depot)                         0 
    RHS                   link(Alderwick_Mill,Eskerby_Depot)                         0  link(Alderwick_Mill,Glimsford)                         0 
    RHS                   link(Brennmoor_Works,Dunmarrow_Depot)                         0  link(Brennmoor_Works,Eskerby_Depot)                         0 
    RHS                   link(Brennmoor_Works,Fallowmere_Depot)                         0  link(Corvale_Plant,Eskerby_Depot)                         0 
    RHS                   link(Corvale_Plant,Fallowmere_Depot)                         0  link(Corvale_Plant,Saint_Mirelle)                         0 
    RHS                   link(Dunmarrow_Depot,Glimsford)                         0  link(Dunmarrow_Depot,Hövenbrück)                         0 
    RHS                   link(Dunmarrow_Depot,Isle_of_Tarn)                         0  link(Dunmarrow_Depot,Jessamy_Cross)                         0 
    RHS                   link(Eskerby_Depot,Hövenbrück)                         0  link(Eskerby_Depot,Isle_of_Tarn)                         0 
    RHS                   link(Eskerby_Depot,Jessamy_Cross)                         0  link(Eskerby_Depot,Kelderan)                         0 
    RHS                   link(Eskerby_Depot,Lörnach)                         0  link(Fallowmere_Depot,Jessamy_Cross)                         0 
    RHS                   link(Fallowmere_Depot,Kelderan)                         0  link(Fallowmere_Depot,Lörnach)                         0 
    RHS                   link(Fallowmere_Depot,Saint_Mirelle)                         0 
BOUNDS
 BV Bound                 open(Alderwick_Mill,Dunmarrow_Depot)                           
 BV Bound                 open(Alderwick_Mill,Eskerby_Depot)                           
 BV Bound                 open(Alderwick_Mill,Glimsford)                           
 BV Bound                 open(Brennmoor_Works,Dunmarrow_Depot)                           
 BV Bound                 open(Brennmoor_Works,Eskerby_Depot)                           
 BV Bound                 open(Brennmoor_Works,Fallowmere_Depot)                           
 BV Bound                 open(Corvale_Plant,Eskerby_Depot)                           
 BV Bound                 open(Corvale_Plant,Fallowmere_Depot)                           
 BV Bound                 open(Corvale_Plant,Saint_Mirelle)                           
 BV Bound                 open(Dunmarrow_Depot,Glimsford)                           
 BV Bound                 open(Dunmarrow_Depot,Hövenbrück)                           
 BV Bound                 open(Dunmarrow_Depot,Isle_of_Tarn)                           
 BV Bound                 open(Dunmarrow_Depot,Jessamy_Cross)                           
 BV Bound                 open(Eskerby_Depot,Hövenbrück)                           
 BV Bound                 open(Eskerby_Depot,Isle_of_Tarn)                           
 BV Bound                 open(Eskerby_Depot,Jessamy_Cross)                           
 BV Bound                 open(Eskerby_Depot,Kelderan)                           
 BV Bound                 open(Eskerby_Depot,Lörnach)                           
 BV Bound                 open(Fallowmere_Depot,Jessamy_Cross)                           
 BV Bound                 open(Fallowmere_Depot,Kelderan)                           
 BV Bound                 open(Fallowmere_Depot,Lörnach)                           
 BV Bound                 open(Fallowmere_Depot,Saint_Mirelle)                           
 PL Bound                 flow(Alderwick_Mill,Dunmarrow_Depot)                           
 PL Bound                 flow(Alderwick_Mill,Eskerby_Depot)                           
 PL Bound                 flow(Alderwick_Mill,Glimsford)                           
 PL Bound                 flow(Brennmoor_Works,Dunmarrow_Depot)                           
 PL Bound                 flow(Brennmoor_Works,Eskerby_Depot)                           
 PL Bound                 flow(Brennmoor_Works,Fallowmere_Depot)                           
 PL Bound                 flow(Corvale_Plant,Eskerby_Depot)                           
 PL Bound                 flow(Corvale_Plant,Fallowmere_Depot)                           
 PL Bound                 flow(Corvale_Plant,Saint_Mirelle)                           
 PL Bound                 flow(Dunmarrow_Depot,Glimsford)                           
 PL Bound                 flow(Dunmarrow_Depot,Hövenbrück)                           
 PL Bound                 flow(Dunmarrow_Depot,Isle_of_Tarn)                           
 PL Bound                 flow(Dunmarrow_Depot,Jessamy_Cross)                           
 PL Bound                 flow(Eskerby_Depot,Hövenbrück)                           
 PL Bound                 flow(Eskerby_Depot,Isle_of_Tarn)                           
 PL Bound                 flow(Eskerby_Depot,Jessamy_Cross)                           
 PL Bound                 flow(Eskerby_Depot,Kelderan)                           
 PL Bound                 flow(Eskerby_Depot,Lörnach)                           
 PL Bound                 flow(Fallowmere_Depot,Jessamy_Cross)                           
 PL Bound                 flow(Fallowmere_Depot,Kelderan)                           
 PL Bound                 flow(Fallowmere_Depot,Lörnach)                           
 PL Bound                 flow(Fallowmere_Depot,Saint_Mirelle)                           
ENDATA