//! A decision procedure for finite sets, cardinality and integer intervals.
