//! Ways in which a reader of Z could come to a false proof.

use super::{assert_as_named, read, verdicts, verdicts_of, warnings};
use crate::support::titles;

#[test]
fn what_the_state_says_is_never_reported_as_kept() {
    let text = r"schema Tank: level: \nat \where level \leq 3
        schema TankInv: Tank \where level \leq 3
        schema Fill: \Delta Tank \where level' = level + 1
        schema Drain: \Delta Tank \where level' = level - 1";
    assert_eq!(verdicts(text), [""; 0]);
    assert_eq!(warnings(text), ["Fill: Operation blocked", "Drain: Operation blocked"]);
}

#[test]
fn an_invariant_that_an_operation_assumes_afterwards_is_its_state() {
    for declarations in [r"\Delta SInv", r"\Delta S; SInv'", r"SInv; SInv~'"] {
        let text = format!(
            r"schema S: n: \num
            schema SInv: S \where n < 3
            schema Up: {declarations} \where n' = n + 1"
        );
        assert_eq!(verdicts(&text), [""; 0], "{declarations}");
        assert_eq!(warnings(&text), ["Up: Operation blocked"], "{declarations}");
    }
}

#[test]
fn a_variable_that_is_not_mentioned_is_free() {
    let text = r"schema S: a, b, twice: \num \where twice = 2 * a
        schema Step: \Delta S \where a' = a + 1
        schema Whole: \Delta S \where a' = a + 1 \\ b' = b
        theorem no: \forall Step @ b' = b
        theorem fixed: \forall Step @ twice' = twice + 2";
    assert_as_named(text);
    assert_eq!(warnings(text), ["Step: Variable left free"]);
}

#[test]
fn a_declared_set_is_part_of_the_predicate() {
    assert_as_named(
        r"zed: A \defs [x: \nat | x > 5] \\ B \defs [y: \nat] \\ Either \defs A \lor B \\ Not \defs \lnot A
        zed: T ::= leaf | node \ldata 0 \upto 1 \rdata \\ NotLeaf \defs \lnot [t: T | t = leaf]
        theorem no1: \forall Either @ x \geq 0
        theorem no2: \forall Not @ x \geq 0
        theorem negative: \exists Not @ x = -1
        theorem typed: \forall NotLeaf @ t = node~0 \lor t = node~1",
    );
}

#[test]
fn only_given_sets_are_taken_to_be_finite() {
    let text = r"zed: [A]
        theorem given: \forall s: \power A @ \# s \leq \# A \land A \neq \emptyset
        theorem no1: \forall s: \power \nat @ s \in \finset \nat
        theorem undefined: \forall s: \power \nat @ \# s \geq 0
        theorem no2: [X] \forall s: \power X @ s \in \finset X
        theorem no3: [X] X \neq \emptyset
        theorem generic: [X] \forall R: X \rel X @ R \star \in X \rel X";
    assert_as_named(text);
    assert_eq!(read(text).assumption.unwrap(), "Given sets are taken to be finite and not empty.");
    let functions = super::read_sound(r"theorem t: \forall f: \nat \fun \nat @ false");
    let verdict = crate::solving::decide(&functions, &functions.obligations()[0], std::time::Duration::from_secs(1));
    assert!(!verdict.is_ok_and(|own| own.verdict == "proved"));
}

#[test]
fn division_rounds_down_and_an_interval_may_be_empty() {
    assert_as_named(
        r"theorem down: -7 \div 2 = -4 \land 7 \div -2 = -4 \land -7 \div -2 = 3
        theorem sign: -7 \mod 2 = 1 \land 7 \mod -2 = -1 \land -7 \mod -2 = -1
        theorem no1: \forall n: \num @ (-n) \div 2 = -(n \div 2)
        theorem no2: \forall a, b: \num @ \# (a \upto b) = b - a + 1",
    );
}

#[test]
fn a_contradiction_is_warned_of() {
    let claim = r"theorem t: 1 = 2";
    assert_eq!(warnings(&format!("axdef: n: \\nat \\where n < 0\n{claim}"))[0], "n: Contradictory axioms");
    assert_eq!(warnings(&format!("zed: 0 > 1\n{claim}"))[0], "0 > 1: Contradictory axioms");
    let text = r"schema S: n: \nat
        schema Init: S' \where n' = -1
        schema Op: \Xi S \where n' = n + 1
        theorem t: \forall Op @ n = 7";
    assert_eq!(
        warnings(text),
        ["Init: No initial state", "Op: Operation never happens", "t: Contradictory hypotheses"]
    );
}

#[test]
fn a_theorem_must_be_well_defined() {
    assert_as_named(
        r"axdef: f: \num \pfun \num
        zed: K == f~1 \\ T ::= c \ldata \nat \rdata \\ undefinedSchema \defs [x: \num | f~x = f~x]
        theorem undefined1: f~0 = f~0
        theorem undefined2: K = K
        theorem undefined3: \forall undefinedSchema @ true
        theorem undefined4: (\mu x: \nat | x < 2) \geq 0
        theorem undefined5: c~(-1) = c~(-1)
        theorem undefined6: \forall s: \seq \num @ head~s = head~s
        theorem undefined7: \LET x == 1 \div 0 @ [x: \num | x = x]
        theorem guarded: 0 \in \dom f \implies f~0 = f~0",
    );
    let text = r"axdef: n: \nat \where 1 \div n = 1 \div n
        theorem t: n \geq 0";
    assert_eq!(verdicts(text), ["n undefined", "t undefined"]);
}

#[test]
fn outputs_are_chosen_but_inputs_and_constants_are_not() {
    let text = r"axdef: top: \nat
        schema S: n: 1 \upto top
        schema Init: S'
        schema Give: \Xi S; out!: \num \where out! = n
        schema Take: \Xi S; in?: \num \where in? = n
        theorem chosen: \forall S @ \pre Give
        theorem no1: \forall S; in?: \num @ \pre Take
        theorem no2: \exists S' @ Init";
    assert_as_named(text);
    assert_eq!(warnings(text), ["Init: No initial state"]);
}

#[test]
fn hidden_lines_are_read_and_unchecked_boxes_are_not() {
    assert_as_named(
        r"%% \begin{axdef} n: \nat \end{axdef}
        \begin{axdef} m: \nat \where m > 0
        %% \\ m < 2
        % \\ false
        \end{axdef}
        %%unchecked
        zed: n = 0
        % \begin{zed} n = 0 \end{zed}
        \begin{verbatim} \begin{zed} n = 0 \end{zed} \end{verbatim} \verb|\begin{zed}|
        theorem live: m = 1
        theorem no: n = 0",
    );
}

#[test]
fn nothing_is_proved_from_a_paragraph_that_is_not_understood() {
    let spec = read(
        r"schema S: n: \num
        schema \Delta S: S; S' \where n' \what n
        schema Op: \Delta S
        zed: max == ) \\ fine == 1
        theorem delta: \forall Op @ true
        theorem hidden: max~\{ 1 \} = 1
        theorem apart: fine = 1",
    );
    assert_eq!(titles(&spec), ["Unknown name", "Syntax error"]);
    assert_eq!(verdicts_of(&spec), ["delta unknown", "hidden unknown", "apart proved"]);
}

#[test]
fn no_theorem_is_assumed() {
    assert_as_named(
        r"axdef: n: \num
        theorem rule no1: n = 1
        theorem axiom no2: n > 0
        theorem no3: n \geq 0
        zed: n = 1
        theorem later: n = 1",
    );
}

#[test]
fn the_second_line_of_a_conjecture_is_no_axiom() {
    let text = r"axdef: n: \num
        zed: \vdash? n = n \\ n = 1 \also n = 2 \\ K == 1 \\ [m: \num] \vdash m = m \\ n = 3
        theorem t: n \in 1 \upto 3";
    assert_eq!(verdicts(text), ["conjecture1 refuted", "conjecture2 refuted", "t refuted"]);
}

#[test]
fn a_declaration_does_not_see_its_own_names() {
    assert_as_named(
        r"axdef: x: \num \where x = 1
        zed: Above \defs [y: \num | y > x] \\ K == \{ y: \num | y > x \}
        theorem no1: \forall x: x \upto x + 1 @ x = 1
        theorem outer: \forall a: \{ 0 \} @ \forall a: \{ a + 1 \}; b: \{ a \} @ a = 1 \land b = 0
        theorem static: \forall x: \{ 5 \}; y: \{ 2 \} @ Above \land y \in K
        theorem undecorated: \forall x': \{ 5 \}; y': \{ 2 \} @ Above'",
    );
}

#[test]
fn a_section_assumes_only_its_ancestors() {
    assert_as_named(
        r"zsection: \SECTION base \parents standard\_toolkit
        axdef: n: \nat
        zsection: \SECTION left \parents base
        zed: n = 1 \\ K == 1
        theorem own: n = K
        zsection: \SECTION right \parents base
        zed: K == 2
        theorem no: n = 1
        theorem other: K = 2",
    );
}
