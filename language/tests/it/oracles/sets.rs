//! `.sets` files under changes that keep their meaning.

use fastrand::Rng;

use super::evaluate::{Frame, Value};
use super::grammar::{FORMS, Grammar, PRELUDE};
use super::node::{Node, Spelling, fill, name};
use super::sets_forms::sequence;
use super::{Files, Tally};

/// The formulas of one file. In all of them `x` and `c` are in `0..2`, and `s` is a subset of `0..1`.
struct Source {
    /// It may mention the sequence `t`, of at most two members of `0..1`.
    lemma: Node,
    invariant: Node,
    init: Node,
    /// It may mention `x'` and the parameter `n`.
    step: Node,
    claim: Node,
}

impl Source {
    fn generate(rng: Rng) -> Self {
        let mut grammar = Grammar::new(rng, true);
        grammar.names = [("s", 's'), ("c", 'i'), ("x", 'i')].map(|(name, sort)| (name.to_owned(), sort)).into();
        let [invariant, init, claim] = [2, 1, 3].map(|depth| grammar.formula('p', depth));
        grammar.names.push(("t".to_owned(), 'q'));
        let lemma = grammar.formula('p', 3);
        grammar.names.pop();
        grammar.names.extend(["n", "x'"].map(|name| (name.to_owned(), 'i')));
        Self { lemma, invariant, init, claim, step: grammar.formula('p', 3) }
    }

    fn verdict_of_lemma(&self) -> &'static str {
        let scope = [("x", 0), ("c", 1), ("s", 2), ("t", 3)].map(|(name, cell)| (name.to_owned(), cell));
        let lists: [&[i64]; 7] = [&[], &[0], &[1], &[0, 0], &[0, 1], &[1, 0], &[1, 1]];
        let truths = (0..36 * 7).map(|case| {
            let set = (0..2).filter(|bit| (case / 9) >> bit & 1 == 1).map(Value::Int).collect();
            let list = sequence(lists[case as usize / 36].to_vec());
            Frame::new(&scope, vec![Value::Int(case % 3), Value::Int(case / 3 % 3), Value::Set(set), list])
                .holds(&self.lemma)
        });
        truths.min().flatten().map_or("undefined", |holds| if holds { "proved" } else { "refuted" })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Definitions {
    Inlined,
    /// Those of the machine are its members, and mention its state.
    InMachine,
    InFile,
    InUsedFile,
}

struct Writer {
    rng: Rng,
    spelling: Spelling,
    place: Definitions,
    definitions: Vec<String>,
}

impl Writer {
    /// Moves some parts into definitions, whose parameters are the names in them other than `state`.
    fn abbreviated(&mut self, node: &Node, state: &[&str]) -> Node {
        let Node::Form(template, bound, parts) = node else { return node.clone() };
        let node = Node::Form(template, bound.clone(), parts.iter().map(|own| self.abbreviated(own, state)).collect());
        if self.place == Definitions::Inlined || self.rng.u32(..3) > 0 {
            return node;
        }
        let free = node.free_names().into_iter().filter(|name| !state.contains(name));
        let names: Vec<_> = free.map(str::to_owned).collect::<std::collections::BTreeSet<_>>().into_iter().collect();
        let spelt = self.spelling.bind(&names, [&node]);
        let declare = |(name, spelt)| {
            format!(
                "{spelt}: {}",
                if name == "s" {
                    "Set(Int)"
                } else if name == "t" {
                    "Int <-> Int"
                } else {
                    "Int"
                }
            )
        };
        let label = format!("part{}", self.definitions.len());
        let text = format!("def {} == {}\n", applied(&label, names.iter().zip(spelt).map(declare)), self.text(&node));
        self.spelling.release(&names);
        self.definitions.push(text);
        Node::Call(None, label, names.iter().map(|own| name(own)).collect())
    }

    fn text(&mut self, node: &Node) -> String {
        match node {
            Node::Number(number) => number.to_string(),
            Node::Name(name) => self.spelling.of(name),
            Node::Call(_, label, arguments) => applied(label, arguments.iter().map(|own| self.text(own))),
            Node::Form(template, bound, parts) => {
                let template = FORMS.iter().find(|own| own.2 == *template).map_or(*template, |own| own.3);
                let spelt = self.spelling.bind(bound, parts);
                let text = fill(template, &spelt, parts.iter().map(|own| self.text(own)));
                self.spelling.release(bound);
                text
            }
        }
    }

    /// Writes `(declarations): formula`.
    fn declaring(&mut self, declarations: &[(&str, &str)], node: &Node) -> String {
        let names: Vec<_> = declarations.iter().map(|(name, _)| name.to_string()).collect();
        let spelt = self.spelling.bind(&names, [node]);
        let declared = spelt.iter().zip(declarations).map(|(name, (_, set))| format!("{name}: {set}"));
        let text = format!("{}: {}", applied("", declared), self.text(node));
        self.spelling.release(&names);
        text
    }
}

fn applied(label: &str, arguments: impl Iterator<Item = String>) -> String {
    let list = arguments.collect::<Vec<_>>().join(", ");
    if list.is_empty() { label.to_owned() } else { format!("{label}({list})") }
}

fn write(source: &Source, shadows: bool, place: Definitions, rng: &mut Rng) -> Files {
    let spelling = Spelling::new(shadows.then(|| rng.fork()));
    let mut writer = Writer { rng: rng.fork(), spelling, place, definitions: Vec::new() };
    let lemma = writer.abbreviated(&source.lemma, &[]);
    let (state, outer): (&[&str], _) = match place {
        Definitions::InMachine => (&["c", "s", "x", "x'"], writer.definitions.len()),
        _ => (&[], usize::MAX),
    };
    let [invariant, init, step, claim] =
        [&source.invariant, &source.init, &source.step, &source.claim].map(|own| writer.abbreviated(own, state));
    let inner = writer.definitions.split_off(outer.min(writer.definitions.len())).concat();
    let outer = format!("{PRELUDE}{}", writer.definitions.concat());
    let text = format!(
        "{}lemma law{}\nmachine M\nconst c: 0..2\nvar x: 0..2, s: Set(0..1)\n{inner}\
        invariant safe: {}\ninit: x in 0..2 & s = {{}} & {}\nop step{}\nlemma claim: {}\nend\n",
        if place == Definitions::InUsedFile { "use \"parts.sets\"\n" } else { &outer },
        writer.declaring(
            &[("x", "0..2"), ("c", "0..2"), ("s", "Set(0..1)"), ("t", "{q: Seq(0..1) | card(q) <= 2}")],
            &lemma
        ),
        writer.text(&invariant),
        writer.text(&init),
        writer.declaring(&[("n", "0..1")], &step),
        writer.text(&claim),
    );
    let used = (place == Definitions::InUsedFile).then(|| ("parts.sets".to_owned(), outer));
    [("main.sets".to_owned(), text)].into_iter().chain(used).collect()
}

#[test]
fn names_definitions_and_files_change_no_verdict() {
    let tally = Tally::of_seeds(80, |tally, mut rng| {
        let source = Source::generate(rng.fork());
        let plain = write(&source, false, Definitions::Inlined, &mut rng);
        let Some(verdicts) = tally.verdicts(&plain) else { return tally.fault("it is refused", &plain) };
        if ![source.verdict_of_lemma(), "unknown"].contains(&verdicts["law"]) {
            tally.fault(&format!("law is {}, not {}", source.verdict_of_lemma(), verdicts["law"]), &plain);
        }
        for (change, shadows, place) in [
            ("other bound names", true, Definitions::Inlined),
            ("definitions in the machine", true, Definitions::InMachine),
            ("definitions", rng.bool(), Definitions::InFile),
            ("a used file", rng.bool(), Definitions::InUsedFile),
        ] {
            tally.expect_same(change, &plain, &verdicts, &write(&source, shadows, place, &mut rng));
        }
    });
    assert!(tally.share("refused") < 0.1 && tally.share("partly unknown") < 0.2);
}

/// The text with other names in place of some that are free in it.
fn renamed(node: &Node, names: &[(&str, &str)]) -> String {
    let mut spelling = Spelling::new(None);
    names.iter().for_each(|(own, other)| spelling.spell(own, other));
    Writer { rng: Rng::with_seed(0), spelling, place: Definitions::Inlined, definitions: Vec::new() }.text(node)
}

#[test]
fn included_copies_mean_what_their_text_means_in_one_machine() {
    let tally = Tally::of_seeds(60, |tally, mut rng| {
        let mut grammar = Grammar::new(rng.fork(), true);
        let mut about = |names: &[&str], depth| {
            grammar.names = names.iter().map(|name| (name.to_string(), 'i')).collect();
            grammar.formula('p', depth)
        };
        let (init, step, glue) =
            (about(&["c", "x"], 1), about(&["c", "o", "n", "x", "x'"], 2), about(&["own", "one", "two"], 2));
        let outer = |[one, two]: [&str; 2], start: &str, [first, second, output]: [String; 3]| {
            format!(
                "var own: Int\ninvariant small: {{own, {one}, {two}}} <: 0..2\ninvariant glue: {}\ninit: {start} & own = 0\n\
                op alone(k: 0..2): {first}\nop both(k: 0..2): {first} & {second}\nop takes: {output}\nend\n",
                renamed(&glue, &[("one", one), ("two", two)])
            )
        };
        let part = format!(
            "{PRELUDE}machine Part\nconst c: 0..2\nvar x: Int\ninit: x in 0..2 & {}\nop step(n: 0..1) -> (o: 0..2): {}\nend\n",
            renamed(&init, &[]),
            renamed(&step, &[])
        );
        let calls = ["a.step(k, 1)", "b.step(a.x, k)", "b.step(0, own')"].map(str::to_owned);
        let whole =
            format!("use \"part.sets\"\nmachine M\nincludes a, b: Part\n{}", outer(["a.x", "b.x"], "true", calls));

        let within = |copy: &str, node: &Node, n: &str, o: &str| {
            let [c, x, after] = ["c", "x", "x'"].map(|own| format!("{copy}{own}"));
            renamed(node, &[("c", &c), ("x", &x), ("x'", &after), ("n", n), ("o", o)])
        };
        let calls = [("a", "k", "1"), ("b", "ax", "k"), ("b", "0", "own'")];
        let calls = calls.map(|(copy, n, o)| format!("{n} in 0..1 & {o} in 0..2 & {}", within(copy, &step, n, o)));
        let start = ["a", "b"].map(|copy| format!("{copy}x in 0..2 & {}", within(copy, &init, "", ""))).join(" & ");
        let flat =
            format!("{PRELUDE}machine M\nconst ac, bc: 0..2\nvar ax, bx: Int\n{}", outer(["ax", "bx"], &start, calls));
        let flat = vec![("main.sets".to_owned(), flat)];
        let Some(verdicts) = tally.verdicts(&flat) else { return tally.fault("it is refused", &flat) };
        let files = vec![("main.sets".to_owned(), whole), ("part.sets".to_owned(), part)];
        tally.expect_same("included copies", &flat, &verdicts, &files);
    });
    assert!(tally.share("refused") == 0.0 && tally.share("partly unknown") < 0.3);
}

#[test]
fn a_misspelt_keyword_loses_no_result() {
    let keywords = ["use", "record", "def", "lemma", "machine", "const", "var", "invariant", "init", "op", "end"];
    let tally = Tally::of_seeds(40, |tally, mut rng| {
        let place = rng.choice([Definitions::InMachine, Definitions::InFile, Definitions::InUsedFile]).unwrap();
        let files = write(&Source::generate(rng.fork()), false, place, &mut rng);
        tally.misspell(&files, &keywords, &mut rng);
    });
    assert!(tally.cases > 0);
}
