<!-- Block GMRES with skinnyqr, preconditioned by Ifpack2's ILU(0). -->
<ParameterList>
  <Parameter name="Linear Solver Type" type="string" value="skinnyqr"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="skinnyqr">
      <!-- Or "Pseudo Block GMRES". -->
      <Parameter name="Solver Type" type="string" value="Block GMRES"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Block GMRES">
          <Parameter name="Block Size" type="int" value="4"/>
          <Parameter name="Num Blocks" type="int" value="30"/>
          <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
        </ParameterList>
        <ParameterList name="Pseudo Block GMRES">
          <Parameter name="Num Blocks" type="int" value="30"/>
          <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
        </ParameterList>
      </ParameterList>
      <ParameterList name="VerboseObject">
        <Parameter name="Verbosity Level" type="string" value="none"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Preconditioner Type" type="string" value="Ifpack2"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="Ifpack2">
      <Parameter name="Prec Type" type="string" value="RILUK"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
