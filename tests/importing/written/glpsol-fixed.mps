* Problem:    t
* Class:      MIP
* Rows:       3
* Columns:    5 (2 integer, 1 binary)
* Non-zeros:  10
* Format:     Fixed MPS
*
NAME          t
ROWS
 N  profit
 L  cap
 E  band
COLUMNS
    x['a_b']  profit               3   cap                  1
    x['a_b']  band                 1
    C0000002  profit               3   cap                  1
    M0000001  'MARKER'                 'INTORG'
    n         profit               2   cap                1.5
    M0000002  'MARKER'                 'INTEND'
    f         profit              -1   band                -1
    M0000003  'MARKER'                 'INTORG'
    b         profit               1
    M0000004  'MARKER'                 'INTEND'
RHS
    RHS1      cap               20.2   band                 2
RANGES
    RNG1      band                 4
BOUNDS
 UP BND1      x['a_b']             8
 UP BND1      C0000002             8
 PL BND1      n       
 FR BND1      f       
 UP BND1      b                    1
ENDATA
