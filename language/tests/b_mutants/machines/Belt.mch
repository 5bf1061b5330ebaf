MACHINE Belt
VARIABLES belt, count
INVARIANT belt : seq(1..2) & size(belt) <= 3 & count : 0..3 & count = size(belt)
INITIALISATION belt := [1] || count := 1
OPERATIONS
  push(box) = PRE box : 1..2 & count < 3 THEN belt := belt <- box || count := count + 1 END;
  cut_in(box) = PRE box : 1..2 & count < 3 THEN belt := box -> belt || count := count + 1 END;
  box <-- pull = PRE count > 0 THEN box := first(belt) || belt := tail(belt) || count := count - 1 END;
  box <-- pop = PRE belt /= [] THEN box := last(belt) || belt := front(belt) || count := count - 1 END;
  flip = belt := rev(belt);
  rotate(by) = PRE by : 0..3 & by <= count THEN belt := (belt \|/ by) ^ (belt /|\ by) END
END
