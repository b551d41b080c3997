* SCIP STATISTICS
*   Problem name     : fctp
*   Variables        : 72 (36 binary, 0 integer, 0 implicit integer, 36 continuous)
*   Constraints      : 48
NAME          fctp
OBJSENSE
  MIN
ROWS
 N  Obj 
 E  supply_0 
 E  supply_1 
 E  supply_2 
 E  supply_3 
 E  supply_4 
 E  supply_5 
 E  demand_0 
 E  demand_1 
 E  demand_2 
 E  demand_3 
 E  demand_4 
 E  demand_5 
 L  open_0_0 
 L  open_0_1 
 L  open_0_2 
 L  open_0_3 
 L  open_0_4 
 L  open_0_5 
 L  open_1_0 
 L  open_1_1 
 L  open_1_2 
 L  open_1_3 
 L  open_1_4 
 L  open_1_5 
 L  open_2_0 
 L  open_2_1 
 L  open_2_2 
 L  open_2_3 
 L  open_2_4 
 L  open_2_5 
 L  open_3_0 
 L  open_3_1 
 L  open_3_2 
 L  open_3_3 
 L  open_3_4 
 L  open_3_5 
 L  open_4_0 
 L  open_4_1 
 L  open_4_2 
 L  open_4_3 
 L  open_4_4 
 L  open_4_5 
 L  open_5_0 
 L  open_5_1 
 L  open_5_2 
 L  open_5_3 
 L  open_5_4 
 L  open_5_5 
COLUMNS
    INTSTART  'MARKER'                            'INTORG'                           
    y_0_0     Obj                            639  open_0_0                        -6 
    y_0_1     Obj                            606  open_0_1                        -6 
    y_0_2     Obj                            378  open_0_2                        -1 
    y_0_3     Obj                            756  open_0_3                        -3 
    y_0_4     Obj                            684  open_0_4                        -6 
    y_0_5     Obj                            728  open_0_5                        -6 
    y_1_0     Obj                            390  open_1_0                        -9 
    y_1_1     Obj                            281  open_1_1                       -11 
    y_1_2     Obj                            520  open_1_2                        -1 
    y_1_3     Obj                            642  open_1_3                        -3 
    y_1_4     Obj                            214  open_1_4                       -11 
    y_1_5     Obj                            632  open_1_5                        -6 
    y_2_0     Obj                            560  open_2_0                        -9 
    y_2_1     Obj                            668  open_2_1                       -10 
    y_2_2     Obj                            775  open_2_2                        -1 
    y_2_3     Obj                            392  open_2_3                        -3 
    y_2_4     Obj                            595  open_2_4                       -10 
    y_2_5     Obj                            617  open_2_5                        -6 
    y_3_0     open_3_0                        -2  Obj                            544 
    y_3_1     Obj                            253  open_3_1                        -2 
    y_3_2     Obj                            219  open_3_2                        -1 
    y_3_3     Obj                            605  open_3_3                        -2 
    y_3_4     Obj                            457  open_3_4                        -2 
    y_3_5     Obj                            602  open_3_5                        -2 
    y_4_0     open_4_0                        -9  Obj                            632 
    y_4_1     open_4_1                       -11  Obj                            700 
    y_4_2     open_4_2                        -1  Obj                            694 
    y_4_3     open_4_3                        -3  Obj                            774 
    y_4_4     Obj                            214  open_4_4                       -13 
    y_4_5     Obj                            475  open_4_5                        -6 
    y_5_0     Obj                            707  open_5_0                        -3 
    y_5_1     Obj                            289  open_5_1                        -3 
    y_5_2     open_5_2                        -1  Obj                            723 
    y_5_3     Obj                            282  open_5_3                        -3 
    y_5_4     open_5_4                        -3  Obj                            674 
    y_5_5     open_5_5                        -3  Obj                            689 
    INTEND    'MARKER'                            'INTEND'                           
    x_0_0     supply_0                         1  Obj                             31 
    x_0_0     demand_0                         1  open_0_0                         1 
    x_0_1     supply_0                         1  demand_1                         1 
    x_0_1     open_0_1                         1  Obj                             29 
    x_0_2     supply_0                         1  demand_2                         1 
    x_0_2     Obj                             18  open_0_2                         1 
    x_0_3     supply_0                         1  open_0_3                         1 
    x_0_3     Obj                             36  demand_3                         1 
    x_0_4     supply_0                         1  open_0_4                         1 
    x_0_4     demand_4                         1  Obj                             33 
    x_0_5     supply_0                         1  Obj                             35 
    x_0_5     demand_5                         1  open_0_5                         1 
    x_1_0     open_1_0                         1  demand_0                         1 
    x_1_0     supply_1                         1  Obj                             19 
    x_1_1     open_1_1                         1  supply_1                         1 
    x_1_1     Obj                             13  demand_1                         1 
    x_1_2     demand_2                         1  supply_1                         1 
    x_1_2     open_1_2                         1  Obj                             25 
    x_1_3     demand_3                         1  supply_1                         1 
    x_1_3     open_1_3                         1  Obj                             31 
    x_1_4     open_1_4                         1  supply_1                         1 
    x_1_4     Obj                             10  demand_4                         1 
    x_1_5     Obj                             30  supply_1                         1 
    x_1_5     demand_5                         1  open_1_5                         1 
    x_2_0     supply_2                         1  demand_0                         1 
    x_2_0     Obj                             27  open_2_0                         1 
    x_2_1     open_2_1                         1  Obj                             32 
    x_2_1     demand_1                         1  supply_2                         1 
    x_2_2     open_2_2                         1  Obj                             37 
    x_2_2     supply_2                         1  demand_2                         1 
    x_2_3     Obj                             19  open_2_3                         1 
    x_2_3     demand_3                         1  supply_2                         1 
    x_2_4     demand_4                         1  Obj                             29 
    x_2_4     open_2_4                         1  supply_2                         1 
    x_2_5     open_2_5                         1  Obj                             30 
    x_2_5     supply_2                         1  demand_5                         1 
    x_3_0     supply_3                         1  open_3_0                         1 
    x_3_0     demand_0                         1  Obj                             26 
    x_3_1     demand_1                         1  supply_3                         1 
    x_3_1     open_3_1                         1  Obj                             12 
    x_3_2     supply_3                         1  demand_2                         1 
    x_3_2     open_3_2                         1  Obj                             10 
    x_3_3     Obj                             29  demand_3                         1 
    x_3_3     open_3_3                         1  supply_3                         1 
    x_3_4     Obj                             22  open_3_4                         1 
    x_3_4     supply_3                         1  demand_4                         1 
    x_3_5     Obj                             29  demand_5                         1 
    x_3_5     supply_3                         1  open_3_5                         1 
    x_4_0     Obj                             30  open_4_0                         1 
    x_4_0     supply_4                         1  demand_0                         1 
    x_4_1     Obj                             34  supply_4                         1 
    x_4_1     demand_1                         1  open_4_1                         1 
    x_4_2     supply_4                         1  demand_2                         1 
    x_4_2     Obj                             33  open_4_2                         1 
    x_4_3     Obj                             37  supply_4                         1 
    x_4_3     open_4_3                         1  demand_3                         1 
    x_4_4     open_4_4                         1  Obj                             10 
    x_4_4     supply_4                         1  demand_4                         1 
    x_4_5     Obj                             23  supply_4                         1 
    x_4_5     demand_5                         1  open_4_5                         1 
    x_5_0     Obj                             34  open_5_0                         1 
    x_5_0     demand_0                         1  supply_5                         1 
    x_5_1     Obj                             14  demand_1                         1 
    x_5_1     supply_5                         1  open_5_1                         1 
    x_5_2     supply_5                         1  open_5_2                         1 
    x_5_2     Obj                             35  demand_2                         1 
    x_5_3     Obj                             13  demand_3                         1 
    x_5_3     supply_5                         1  open_5_3                         1 
    x_5_4     demand_4                         1  open_5_4                         1 
    x_5_4     supply_5                         1  Obj                             32 
    x_5_5     supply_5                         1  Obj                             33 
    x_5_5     open_5_5                         1  demand_5                         1 
RHS
    RHS       supply_0                         6  supply_1                        11 
    RHS       supply_2                        10  supply_3                         2 
    RHS       supply_4                        13  supply_5                         3 
    RHS       demand_0                         9  demand_1                        11 
    RHS       demand_2                         1  demand_3                         3 
    RHS       demand_4                        15  demand_5                         6 
    RHS       open_0_0                         0  open_0_1                         0 
    RHS       open_0_2                         0  open_0_3                         0 
    RHS       open_0_4                         0  open_0_5                         0 
    RHS       open_1_0                         0  open_1_1                         0 
    RHS       open_1_2                         0  open_1_3                         0 
    RHS       open_1_4                         0  open_1_5                         0 
    RHS       open_2_0                         0  open_2_1                         0 
    RHS       open_2_2                         0  open_2_3                         0 
    RHS       open_2_4                         0  open_2_5                         0 
    RHS       open_3_0                         0  open_3_1                         0 
    RHS       open_3_2                         0  open_3_3                         0 
    RHS       open_3_4                         0  open_3_5                         0 
    RHS       open_4_0                         0  open_4_1                         0 
    RHS       open_4_2                         0  open_4_3                         0 
    RHS       open_4_4                         0  open_4_5                         0 
    RHS       open_5_0                         0  open_5_1                         0 
    RHS       open_5_2                         0  open_5_3                         0 
    RHS       open_5_4                         0  open_5_5                         0 
BOUNDS
 BV Bound     y_0_0                              
 BV Bound     y_0_1                              
 BV Bound     y_0_2                              
 BV Bound     y_0_3                              
 BV Bound     y_0_4                              
 BV Bound     y_0_5                              
 BV Bound     y_1_0                              
 BV Bound     y_1_1                              
 BV Bound     y_1_2                              
 BV Bound     y_1_3                              
 BV Bound     y_1_4                              
 BV Bound     y_1_5                              
 BV Bound     y_2_0                              
 BV Bound     y_2_1                              
 BV Bound     y_2_2                              
 BV Bound     y_2_3                              
 BV Bound     y_2_4                              
 BV Bound     y_2_5                              
 BV Bound     y_3_0                              
 BV Bound     y_3_1                              
 BV Bound     y_3_2                              
 BV Bound     y_3_3                              
 BV Bound     y_3_4                              
 BV Bound     y_3_5                              
 BV Bound     y_4_0                              
 BV Bound     y_4_1                              
 BV Bound     y_4_2                              
 BV Bound     y_4_3                              
 BV Bound     y_4_4                              
 BV Bound     y_4_5                              
 BV Bound     y_5_0                              
 BV Bound     y_5_1                              
 BV Bound     y_5_2                              
 BV Bound     y_5_3                              
 BV Bound     y_5_4                              
 BV Bound     y_5_5                              
 PL Bound     x_0_0                              
 PL Bound     x_0_1                              
 PL Bound     x_0_2                              
 PL Bound     x_0_3                              
 PL Bound     x_0_4                              
 PL Bound     x_0_5                              
 PL Bound     x_1_0                              
 PL Bound     x_1_1                              
 PL Bound     x_1_2                              
 PL Bound     x_1_3                              
 PL Bound     x_1_4                              
 PL Bound     x_1_5                              
 PL Bound     x_2_0                              
 PL Bound     x_2_1                              
 PL Bound     x_2_2                              
 PL Bound     x_2_3                              
 PL Bound     x_2_4                              
 PL Bound     x_2_5                              
 PL Bound     x_3_0                              
 PL Bound     x_3_1                              
 PL Bound     x_3_2                              
 PL Bound     x_3_3                              
 PL Bound     x_3_4                              
 PL Bound     x_3_5                              
 PL Bound     x_4_0                              
 PL Bound     x_4_1                              
 PL Bound     x_4_2                              
 PL Bound     x_4_3                              
 PL Bound     x_4_4                              
 PL Bound     x_4_5                              
 PL Bound     x_5_0                              
 PL Bound     x_5_1                              
 PL Bound     x_5_2                              
 PL Bound     x_5_3                              
 PL Bound     x_5_4                              
 PL Bound     x_5_5                              
ENDATA