* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  profit
 L  c_u_cap_
 G  r_l_band_
 L  r_u_band_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x(New_York) profit 3
     x(New_York) c_u_cap_ 1
     x(a_b) profit 3
     x(a_b) c_u_cap_ 1
     x(a_b) r_l_band_ 1
     x(a_b) r_u_band_ 1
     n profit 2
     n c_u_cap_ 1.5
     f profit -1
     f r_l_band_ -1
     f r_u_band_ -1
     b profit 1
     ONE_VAR_CONSTANT profit 5
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_u_cap_ 20.199999999999999
     RHS r_l_band_ 2
     RHS r_u_band_ 6
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LO BOUND x(New_York) 0
 UP BOUND x(New_York) 8
 LO BOUND x(a_b) 0
 UP BOUND x(a_b) 8
 LI BOUND n 0
 UI BOUND n 10E20
 FR BOUND f
 BV BOUND b
ENDATA
