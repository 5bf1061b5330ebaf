use setspec_solver::{Problem, Term};

use super::*;

#[test]
fn it_is_bounded_and_keeps_what_is_in_use() {
    let question =
        |n: usize| Question::possibility(Problem::new(Vec::new(), vec![Term::int(n).equals(&Term::int(0))]), false);
    let cache = Cache::default();
    for n in 0..CAPACITY / 5 {
        cache.insert(Arc::new(question(n)), n);
        assert_eq!(cache.get(&question(0)), Some(0));
    }
    assert_eq!(cache.get(&question(1)), None);
    assert_eq!(cache.entries().by_use.len(), CAPACITY / (question(0).size() + ENTRY_SIZE));
}
