//! Integers of any size.

use setspec_logic::Integer;

#[test]
fn overflow_promotes_and_comes_back() {
    let past = Integer::from(i64::MAX).plus(1);
    assert_eq!(past.to_string(), "9223372036854775808");
    assert_eq!(past.plus(-1), Integer::from(i64::MAX));
    assert_eq!(-&Integer::from(i64::MIN), past);
    assert_eq!(Integer::from(i64::MIN).div_truncate(&Integer::MINUS_ONE), past);
    assert_eq!(Integer::from(i64::MIN).gcd(&Integer::from(i64::MIN)), past);
}

#[test]
fn divisions_round_as_named() {
    let (a, b) = (Integer::from(-7), Integer::from(2));
    let results = [a.div_truncate(&b), a.div_floor(&b), a.div_ceil(&b), a.modulo(&b)];
    assert_eq!(results, [-3, -4, -3, 1].map(Integer::from));
}
