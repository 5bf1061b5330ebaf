/* An array, whose entries may be any values at first. */
MACHINE BASIC_ARRAY_VAR(INDEX, VALUE)
VARIABLES arr_vrb
INVARIANT arr_vrb : INDEX --> VALUE
INITIALISATION arr_vrb :: INDEX --> VALUE
OPERATIONS
  vv <-- VAL_ARRAY(ii) = PRE ii : INDEX THEN vv := arr_vrb(ii) END;
  STR_ARRAY(ii, vv) = PRE ii : INDEX & vv : VALUE THEN arr_vrb(ii) := vv END
END
