MACHINE Lockers
SETS GUEST = {ann, bob}
VARIABLES holder, free
INVARIANT holder : 1..3 >+> GUEST & free <: 1..3 & free /\ dom(holder) = {} & card(free) + card(holder) = 3
INITIALISATION holder := {} || free := 1..3
OPERATIONS
  locker <-- take(guest) = PRE guest : GUEST & guest /: ran(holder) & free /= {} THEN
    LET least BE least = min(free) IN holder(least) := guest || free := free - {least} || locker := least END
  END;
  leave(guest) = PRE guest : GUEST & guest : ran(holder) THEN
    free := free \/ {holder~(guest)} || holder := holder |>> {guest}
  END;
  move(from, to) = PRE from : dom(holder) & to : free THEN
    holder := ({from} <<| holder) <+ {to |-> holder(from)} ; free := {n | n : 1..3 & n /: dom(holder)}
  END;
  mirror = BEGIN holder := (%n.(n : 1..3 | 4 - n) ; holder) || free := UNION n.(n : free | {4 - n}) END
END
