/* A car ferry, in classical B. Cars queue on the quay, and board in turn while the deck can bear them.
   Delete `load + weight(first(quay)) <= limit` from `board` to see a counterexample. */
MACHINE Ferry

SETS CAR; RAMP = {up, down}

CONSTANTS limit, weight
PROPERTIES limit : NAT1 & weight : CAR --> NAT1

DEFINITIONS at_berth == (ramp = down)

VARIABLES quay, deck, load, ramp
INVARIANT
  quay : iseq(CAR) & deck <: CAR & load : NAT & ramp : RAMP &
  /*@label one_place */ ran(quay) /\ deck = {} &
  /*@label afloat */ load <= limit

INITIALISATION quay := [] || deck := {} || load := 0 || ramp := down

OPERATIONS
  arrive(car) =
    PRE car : CAR & car /: ran(quay) \/ deck
    THEN quay := quay <- car END;

  car <-- board =
    PRE at_berth & quay /= [] & load + weight(first(quay)) <= limit
    THEN
      car := first(quay) ||
      quay := tail(quay) ||
      deck := deck \/ {first(quay)} ||
      load := load + weight(first(quay))
    END;

  depart = SELECT at_berth & deck /= {} THEN ramp := up END;

  land = SELECT not(at_berth) THEN ramp, deck, load := down, {}, 0 END
END
