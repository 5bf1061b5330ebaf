MACHINE Dials
SETS MODE = {off, low, high}
DEFINITIONS SET_PREF_MAXINT == 3; room(v) == (v < MAXINT)
VARIABLES lo, hi, mode
INVARIANT lo : NAT & hi : NAT & mode : MODE & lo <= hi & (mode = high => hi > 0)
ASSERTIONS hi - lo : NAT
INITIALISATION lo, hi := 0, 1 || mode :: {off, high}
OPERATIONS
  raise = PRE room(hi) & mode /= off THEN hi := hi + 1 ; lo := lo + 1 END;
  swap = IF lo = hi THEN lo := hi || hi := lo ELSIF lo > 0 THEN lo := lo - 1 ELSE mode := low END;
  turn = CASE mode OF EITHER off, low THEN hi := lo || mode := low OR high THEN lo := hi / hi END END;
  pick = SELECT lo < hi THEN lo := lo + 1 WHEN hi < 3 THEN hi := hi + 1 ELSE lo := hi - 3 END;
  either = CHOICE lo := 0 OR hi := 3 OR SELECT hi > 1 & lo < hi THEN hi := hi - 1 END END;
  narrow = lo, hi : (lo : 0..3 & hi : 0..3 & lo >= lo$0 & lo <= hi & hi = hi$0);
  old <-- halve(by) = PRE by : 1..2 & mode = low THEN
    VAR kept IN kept := hi ; hi := kept / by ; lo := lo mod (hi + 1) ; old := kept END
  END;
  jump = ANY to WHERE to : 0..3 & to >= lo & to > 0 THEN ASSERT to /= 0 THEN hi := to END END
END
