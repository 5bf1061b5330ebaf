//! The ways in which fuzz, Z/EVES and the ISO standard write things.

use super::{assert_as_named, verdicts};

#[test]
fn a_line_break_is_the_loosest_conjunction_but_vanishes_beside_an_infix_symbol() {
    assert_as_named(
        r"schema A: a, b, c: \num \where a = b \\ -c = a
        schema B: p, q: \num \where p = 1 \lor p = 2 \\ q = p \land \\ \t1 q > 0 \also \forall p: \{ 0 \} @ p = 0 \\ p > 1.
        theorem chain: A \implies a = b - c
        theorem no: A \implies a = b
        theorem lines: B \iff p = 2 \land q = 2",
    );
}

#[test]
fn the_operators_on_schemas_are_looser_than_the_connectives() {
    assert_as_named(
        r"zed: Up \defs [n, n': \num | n' = n + 1] \\ Stay \defs [n, n': \num | n' = n] \\ Out \defs [v!: \{ 1 \}]
        zed: Twice \defs Up \semi Up \lor Stay \\ Hidden \defs Up \land Out \hide (v!) \\ Both \defs \pre Up \land Out
        theorem composed: Twice \iff n' - n \in \{ 1, 2 \}
        theorem hidden: Hidden = Up
        theorem precondition: Both = [n: \num; v!: \{ 1 \}]",
    );
}

#[test]
fn conjectures_are_numbered_and_named_theorems_are_kept_apart() {
    let text = r"zed: S \defs [n: \nat] \also S \vdash n \geq 0 \also k: \nat; j: \nat | k < j \\ \vdash j > 0
        zed: [X] \vdash? \forall x: X @ \{ x \} \neq \emptyset \\ \vdash? false
        theorem same\_name: true
        \begin[disabled]{theorem}{grule same\_name} \vdash? 1 = 2 \end{theorem}
        \begin{theorem} Every $S$ is fine. \end{theorem}";
    let right = ["conjecture1 proved", "conjecture2 proved", "conjecture3 proved", "conjecture4 refuted"];
    assert_eq!(verdicts(text), [&right[..], &["same_name proved", "same_name#2 refuted"]].concat());
}

#[test]
fn operators_are_declared_in_each_dialect() {
    assert_as_named(
        r"%%inop ++ 4
        %%pregen \opt
        %%ignore \pad
        \syndef{\near}{inrel}{near}
        zed: \function 35 \rightassoc (\_ less \_) \\ \relation (small~\_)
        zed: \opt X == \{ s: \finset X | \# s \leq 1 \} \\ (\_ ++ \_) == (\lambda a, b: \num @ a + b)
        zed: \_ less \_ == (\lambda a, b: \num @ a - b) \\ small~\_ == 0 \upto 2 \\ R == \{ 1 \mapsto 2 \}
        zed: \_ \near \_ == \{ a, b: \num | a - b \in -1 \upto 1 \}
        theorem level: 2 * 3 ++ 1 = 7 \pad \land 2 ++ 3 * 2 = 10
        theorem right: 5 less 3 less 1 = 3
        theorem relations: small 2 \land 1 \near 2 \near 3 \land 1 \inrel{R} 2
        theorem generic: \{ 1 \} \in \opt \nat \land \{ -1 \} \notin \opt \nat
        theorem no: \{ 1, 2 \} \in \opt \nat",
    );
}

#[test]
fn generic_definitions_are_taken_at_the_sets_that_are_meant() {
    assert_as_named(
        r"zed: [A] \\ Pair[X] == X \cross X
        schema Stack: [X] items: \seq X
        schema Push: [X] \Delta Stack[X]; x?: X \where items' = \langle x? \rangle \cat items
        gendef: [X] none, all: \power X \where none = \emptyset \\ all = X
        theorem pushed: \forall Push[\nat] @ head~items' = x? \land x? \geq 0
        theorem constants: \forall a: A @ a \in all \land a \notin none \land -1 \notin all[\nat] \land -1 \in all
        theorem pair: (1, 2) \in Pair[\nat]
        theorem no: (1, -2) \in Pair[\nat]",
    );
}

#[test]
fn a_delta_may_be_defined_and_xi_ignores_it() {
    assert_as_named(
        r"schema S: n: \num
        schema \Delta S: S; S' \where n' > n
        theorem own: \forall \Delta S @ n' > n
        theorem xi: \exists \Xi S @ \theta S' = \theta S",
    );
}

#[test]
fn tuples_bindings_and_toolkit_operators_are_values() {
    assert_as_named(
        r"zed: P \defs [x, y: \nat | x < y]
        theorem triple: \{ a, b: \{ 1 \}; c: \{ 2 \} \} = \{ 1 \} \cross \{ 1 \} \cross \{ 2 \} \land (1, 2, 3).2 = 2
        theorem binding: \forall p: P @ p.x < p.y \land p = \lblot y == p.y, x == p.x \rblot
        theorem characteristic: \{ P | y = 1 \} = \{ \lblot x == 0, y == 1 \rblot \} \land (\mu P | y = 1).x = 0
        theorem operator: (\_ + \_)(1, 2) = 3 \land (1, 2) \in (\_ < \_) \land -1 \notin \dom succ
        theorem conditional: \forall n: \num @ \IF n < 0 \THEN -n > 0 \ELSE (\IF n = 0 \THEN 1 \ELSE n) > 0
        theorem bags: (\lbag 1, 1 \rbag \uplus \lbag 1, 2 \rbag) \uminus \lbag 2 \rbag = \{ 1 \mapsto 3 \}",
    );
}

#[test]
fn braces_around_a_schema_mean_what_the_dialect_says() {
    let schema = r"zed: S \defs [x: \{ 1 \}]";
    assert_as_named(&format!("{schema}\ntheorem fuzz: \\{{ S \\}} = S"));
    assert_as_named(&format!("zsection: \\SECTION a\n{schema}\ntheorem iso: S \\in \\{{ S \\}}"));
}

#[test]
fn a_recursive_type_has_distinct_constructors_but_no_counterexamples() {
    let text = r"zed: List ::= nil | cons \ldata \nat \cross List \rdata
        theorem distinct: \forall l: List @ cons(1, l) \neq nil";
    assert_as_named(text);
    let spec = super::read_sound(text);
    let setspec_language::Task::Prove(query) = spec.task(&spec.obligations()[0]) else { panic!() };
    assert!(query.incomplete.unwrap().contains("induction"));
}
