//! The replacement of free variables.

use setspec_logic::{Op, Sort, Term, Var};

#[test]
fn a_binder_neither_captures_nor_is_replaced() {
    let [x, y] = ["x", "y"].map(|name| Var::new(name, 0, Sort::Int));
    let binder = Term::unary(Op::Exists([x.clone()].into()), &Term::var(&x).equals(&Term::var(&y)));
    assert_eq!(binder.substitute(&[(x.clone(), Term::int(1))]), binder);
    let renamed = binder.substitute(&[(y, Term::var(&x))]);
    assert_eq!(renamed.free_variables(), [x]);
}
