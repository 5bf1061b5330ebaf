//! The reader's answers to goals, against the interpreter's.

use super::generator::{FREE, Generator, equations, plain, program};
use super::interpreter::Interpreter;
use super::tally::Tally;
use super::terms::{Term, parse};
use super::values::{Stop, Value, result};
use crate::solving::seeds;
use crate::support::read_files;

#[test]
fn a_ground_goal_and_its_negation_have_the_interpreters_answer() {
    let mut tally = Tally::default();
    for seed in seeds(1600) {
        let mut generator = Generator::new(seed, &FREE);
        let formula = plain(&generator.generate("$F", [0, 1, 1, 1, 2, 2, 3][seed as usize % 7]));
        let Generator { clauses, mut values, .. } = generator;
        values.retain(|(name, _)| formula.variables().contains(&name.as_str()));
        let given = if values.is_empty() { "true".to_owned() } else { equations(&values) };
        for (positive, sign) in [(true, "call"), (false, "neg")] {
            let Ok(truth) = Interpreter::new(&clauses, &values).holds(&formula, positive) else { continue };
            let goal = if seed % 5 == 0 {
                format!("{sign}({formula}) & {given}")
            } else {
                format!("{given} & {sign}({formula})")
            };
            let text = format!("{}?- {goal}.", program(&clauses));
            if let Some(decided) = tally.result(&text) {
                tally.check((decided.verdict == "found") == truth, &format!("It is {truth}."), &text);
            }
        }
    }
    tally.finish();
}

#[test]
fn a_constraint_gives_the_interpreters_result() {
    let mut tally = Tally::default();
    for seed in seeds(1200) {
        let (name, inputs, _) = Generator::new(seed, &[]).function();
        let name = name.trim_start_matches('n');
        let values = Interpreter::default().values(parse(&format!("[{inputs}]")).as_call().1).unwrap();
        let expected = match result(name, &values) {
            Err(Stop::Unsettled) => continue,
            expected => expected.ok().flatten(),
        };
        let text = format!("?- {name}({inputs},Y).");
        if let Some(decided) = tally.result(&text) {
            let found = decided.values.first().map(|(_, value)| Interpreter::default().value(&parse(value)).unwrap());
            tally.check(found == expected, &format!("It gives {expected:?}."), &text);
        }
    }
    tally.finish();
}

/// This is what tests the choice of sorts, since the text no longer shows the kinds of the values.
#[test]
fn a_planted_solution_is_not_denied_and_a_found_one_is_right() {
    let mut tally = Tally::default();
    for seed in seeds(400) {
        let mut generator = Generator::new(seed, &FREE);
        let (mut conjuncts, mut is_planted) = (Vec::new(), true);
        for depth in [0, 0, 1, 0, 1].into_iter().take(2 + seed as usize % 4) {
            let formula = plain(&generator.generate("$F", depth));
            let mut interpreter = Interpreter::new(&generator.clauses, &generator.values);
            let sign = [true, false].into_iter().find(|sign| interpreter.holds(&formula, *sign) == Ok(true));
            is_planted &= sign.is_some();
            conjuncts.push(if sign == Some(false) { format!("neg({formula})") } else { formula.to_string() });
        }
        let goal = conjuncts.join(" & ");
        let text = format!("{}?- {goal}.", program(&generator.clauses));
        let Some(decided) = tally.result(&text) else { continue };
        let value =
            |(name, value): &(String, String)| Some((name.clone(), Interpreter::default().value(&parse(value)).ok()?));
        if decided.verdict == "none" && is_planted {
            tally.check(false, &format!("It has the solution {}.", equations(&generator.values)), &text);
        } else if decided.verdict == "found"
            && let Some(values) = decided.values.iter().map(value).collect::<Option<Vec<_>>>()
            && let Ok(truth) = Interpreter::new(&generator.clauses, &values).holds(&parse(&goal), true)
        {
            tally.check(truth, &format!("{:?} is no solution.", decided.values), &text);
        }
    }
    tally.finish();
}

/// A type, and a value of it.
fn typed_value(generator: &mut Generator, depth: u32) -> (String, String) {
    let choices = "int 1 | city city:a | road road:a | str \"s\" | enum([a,b]) b | sum([nil,some(int)]) some(2)";
    let mut part = || typed_value(generator, depth - 1);
    match depth {
        0 => generator.choose(choices).split_once(' ').map(|(own, value)| (own.into(), value.into())).unwrap(),
        _ => match (part(), part(), generator.rng.u8(..3)) {
            ((own, value), _, 0) => (format!("set({own})"), format!("{{{value}}}")),
            ((from, x), (to, y), 1) => (format!("[{from},{to}]"), format!("[{x},{y}]")),
            ((from, x), (to, y), _) => (format!("rel({from},{to})"), format!("{{[{x},{y}]}}")),
        },
    }
}

fn has_type(value: &Value, declared: &Term) -> bool {
    let each = |member: &Term| value.set().is_ok_and(|set| set.iter().all(|own| has_type(own, member)));
    match (declared.as_call(), value) {
        (("int", []), _) => value.int().is_ok(),
        (("set", [member]), _) => each(member),
        (("rel", parts), _) => each(&Term::Call("[]".into(), parts.to_vec())),
        (("str", []), Value::Compound(name, _)) => name.starts_with('"'),
        ((basic, []), Value::Compound(name, parts)) => name == ":" && parts[0].term().to_string() == basic,
        (("enum" | "sum", [cases]), _) => cases.one_or_many().iter().any(|case| is_case(value, case)),
        _ => is_case(value, declared),
    }
}

fn is_case(value: &Value, case: &Term) -> bool {
    let (name, types) = case.as_call();
    matches!(value, Value::Compound(own, parts) if own == name && parts.len() == types.len()
        && parts.iter().zip(types).all(|(part, declared)| has_type(part, declared)))
}

#[test]
fn a_declared_variable_takes_just_the_values_of_its_type() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let mut generator = Generator::new(seed, &[]);
        let depth = [0, 0, 1, 1, 2][seed as usize % 5];
        let (declared, own) = typed_value(&mut generator, depth);
        let value = if seed % 3 == 0 { own } else { typed_value(&mut generator, depth).1 };
        let use_of_it = generator.choose("X = # | X in {#} | [X,Y] = [#,1] | same(X,#)").replace('#', &value);
        let text = format!(":- type_check.\nsame(Z,Z).\n?- dec(X,{declared}) & {use_of_it}.");
        let spec = read_files(&[("main.slog", &text)]);
        let decided = if spec.has_errors() { None } else { tally.decided(&spec, &spec.obligations()[0]) };
        if spec.has_errors() || decided.is_some() {
            let fits = has_type(&Interpreter::default().value(&parse(&value)).unwrap(), &parse(&declared));
            tally.check(decided.is_some_and(|own| own.verdict == "found") == fits, &format!("It is {fits}."), &text);
        }
    }
    tally.finish();
}
