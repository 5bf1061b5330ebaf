MACHINE Tank(capacity)
CONSTRAINTS capacity : 1..3
VARIABLES level
INVARIANT level : 0..capacity
INITIALISATION level := 0
OPERATIONS
  fill(amount) = PRE amount : 0..3 & level + amount <= capacity THEN level := level + amount END;
  taken <-- drain = BEGIN taken := level || level := 0 END
END
