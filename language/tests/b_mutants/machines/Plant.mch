MACHINE Plant
INCLUDES small.Tank(2), large.Tank(3)
PROMOTES small.drain
VARIABLES log
INVARIANT log : struct(most : 0..3, open : BOOL) & large.level <= log'most & (log'open = FALSE => small.level = 0)
INITIALISATION log := rec(open : bool(large.level > 0), most : large.level)
OPERATIONS
  supply = PRE log'open = TRUE & small.level < 2 THEN small.fill(1) END;
  open = log'open := TRUE;
  pour = SELECT small.level + large.level <= 3 THEN
    VAR moved IN moved <-- small.drain ; large.fill(moved) END ;
    log := rec(most : max({log'most, large.level}), open : FALSE)
  END;
  top_up = SELECT log'open = TRUE & small.level = 0 & large.level = 1 THEN
    small.fill(2) || large.fill(2) || log'most := 3
  END
END
