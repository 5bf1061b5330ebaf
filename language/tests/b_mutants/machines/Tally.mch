MACHINE Tally
VARIABLES marks, total
INVARIANT marks : 1..2 --> 0..1 & total : 0..2 & total = SIGMA i.(i : 1..2 | marks(i))
INITIALISATION marks := (1..2) * {0} ; total := 0
OPERATIONS
  mark(i) = PRE i : 1..2 & marks(i) = 0 THEN marks(i) := 1 || total := total + 1 END;
  clear = VAR i IN
    i := 2 ;
    WHILE i > 0 DO marks(i) := 0 ; i := i - 1
    INVARIANT i : 0..2 & marks : 1..2 --> 0..1 & !j.(j : i + 1..2 => marks(j) = 0)
    VARIANT i END ;
    total := 0
  END
END
