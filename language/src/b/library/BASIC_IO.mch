/* A terminal. What is read may be any value, and what is written is forgotten. */
MACHINE BASIC_IO
OPERATIONS
  bb <-- INTERVAL_READ(mm, nn) = PRE mm : NAT & nn : NAT & mm <= nn THEN bb :: mm..nn END;
  bb <-- BOOL_READ = bb :: BOOL;
  bb <-- CHAR_READ = bb :: 0..255;
  INT_WRITE(vv) = PRE vv : NAT THEN skip END;
  BOOL_WRITE(bb) = PRE bb : BOOL THEN skip END;
  CHAR_WRITE(vv) = PRE vv : 0..255 THEN skip END;
  STRING_WRITE(ss) = PRE ss : STRING THEN skip END
END
