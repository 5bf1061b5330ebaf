/* A marina gives each boat that arrives a berth of its own. This level says what is promised, and not how:
   Marina_r.ref settles which berth is given, and Marina_i.imp is the code that finds it. */
MACHINE Marina

CONCRETE_CONSTANTS berths
PROPERTIES berths : NAT1

VARIABLES taken
INVARIANT taken <: 1..berths

INITIALISATION taken := {}

OPERATIONS
  berth <-- moor =
    PRE taken /= 1..berths
    THEN
      ANY choice WHERE choice : (1..berths) - taken
      THEN berth := choice || taken := taken \/ {choice} END
    END;

  leave(berth) =
    PRE berth : taken
    THEN taken := taken - {berth} END;

  count <-- vacancies = count := berths - card(taken)
END
