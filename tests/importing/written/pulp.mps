*SENSE:Maximize
NAME          plan
ROWS
 N  profit
 L  cap
 G  band_lower
 L  band_upper
COLUMNS
    MARK      'MARKER'                 'INTORG'
    b         profit     1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    f         band_lower  -1.000000000000e+00
    f         band_upper  -1.000000000000e+00
    f         profit    -1.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    n         cap        1.500000000000e+00
    n         profit     2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    x_New_York  cap        1.000000000000e+00
    x_New_York  profit     3.000000000000e+00
    x_a_b     cap        1.000000000000e+00
    x_a_b     band_lower   1.000000000000e+00
    x_a_b     band_upper   1.000000000000e+00
    x_a_b     profit     3.000000000000e+00
RHS
    RHS       cap        2.020000000000e+01
    RHS       band_lower   2.000000000000e+00
    RHS       band_upper   6.000000000000e+00
BOUNDS
 BV BND       b       
 FR BND       f       
 LO BND       n          0.000000000000e+00
 UP BND       x_New_York   8.000000000000e+00
 UP BND       x_a_b      8.000000000000e+00
ENDATA
