//! A generated machine as text. Definitions and the spelling of bound names exist only here, so they cannot change
//! what the interpreter finds.

use fastrand::Rng;

use super::machine::{CARRIER, Declared, Machine, Operation};
use crate::oracles::Files;
use crate::oracles::node::{NAMES, Node, Spelling, fill, holes};

#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Binders take names that are used outside them.
    pub shadows: bool,
    /// Some parts become definitions.
    pub defines: bool,
    /// Those are in a file of their own.
    pub defines_in_file: bool,
    /// Names and `-` are spelt by the definitions of [`shared_definitions`].
    pub shares_definitions: bool,
    /// A definition has the name of a parameter, which is an error.
    pub hides_parameter: bool,
}

pub fn shared_definitions() -> (String, String) {
    let names = NAMES.map(|name| format!("THE_{name} == {name}; ")).concat();
    ("shared.def".to_owned(), format!("DEFINITIONS {names}MINUS(aa, bb) == (aa - bb)"))
}

struct Printer {
    style: Style,
    rng: Rng,
    spelling: Spelling,
    definitions: Vec<String>,
    /// Those of the definition whose body is being written.
    arguments: Option<Vec<String>>,
}

fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}

impl Printer {
    fn name(&mut self, name: &str) -> String {
        let spelt = self.spelling.of(name);
        let is_shared = self.style.shares_definitions && spelt == name && NAMES.contains(&name);
        if is_shared && self.rng.u32(..8) > 0 { format!("THE_{name}") } else { spelt }
    }

    /// B pastes a definition's text, so any part may become one, and any expression in that an argument.
    fn part(&mut self, node: &Node, sort: char) -> String {
        if !self.style.defines || sort == 'v' || self.rng.u32(..5) > 0 {
            return self.plain(node);
        }
        match self.arguments.take() {
            Some(mut arguments) if !"pa".contains(sort) => {
                arguments.push(self.part(node, sort));
                format!("a{}", self.arguments.insert(arguments).len())
            }
            outer => {
                self.arguments = Some(Vec::new());
                let body = self.plain(node);
                let arguments = std::mem::replace(&mut self.arguments, outer).unwrap_or_default();
                let parameters: Vec<_> = (1..=arguments.len()).map(|number| format!("a{number}")).collect();
                let name = format!("D{}", self.definitions.len());
                self.definitions.push(format!("{} == {body}", applied(&name, &parameters)));
                applied(&name, &arguments)
            }
        }
    }

    fn parts(&mut self, nodes: &[Node], sort: char) -> Vec<String> {
        nodes.iter().map(|node| self.part(node, sort)).collect()
    }

    fn plain(&mut self, node: &Node) -> String {
        match node {
            Node::Number(number) => number.to_string(),
            Node::Name(name) => self.name(name),
            Node::Form("($i - $i)" | "($s - $s)", _, parts) if self.style.shares_definitions => {
                applied("MINUS", &self.parts(parts, 'i'))
            }
            Node::Form(template, bound, parts) => {
                let spelt = self.spelling.bind(bound, parts);
                let text =
                    fill(template, &spelt, parts.iter().zip(holes(template)).map(|(own, at)| self.part(own, at)));
                self.spelling.release(bound);
                text
            }
            Node::Call(output, name, arguments) => {
                let output = output.as_ref().map(|own| format!("{} <-- ", self.name(own))).unwrap_or_default();
                output + &applied(name, &self.parts(arguments, 'i'))
            }
        }
    }

    fn operation(&mut self, Operation { name, inputs, output, precondition, body }: &Operation) -> String {
        let names: Vec<_> = inputs.iter().map(|own| own.name.clone()).chain(output.clone()).collect();
        let mut spelt = self.spelling.bind(&names, precondition.iter().chain([body]));
        let output = spelt.split_off(inputs.len()).pop().map(|own| own + " <-- ").unwrap_or_default();
        if let Some(hidden) = spelt.first().filter(|_| std::mem::take(&mut self.style.hides_parameter)) {
            self.definitions.push(format!("{hidden} == 0"));
        }
        let body = match (self.parts(precondition, 'p').join(" & "), self.part(body, 'a')) {
            (precondition, body) if precondition.is_empty() => body,
            (precondition, body) => format!("PRE {precondition} THEN {body} END"),
        };
        self.spelling.release(&names);
        format!("{output}{} = {body}", applied(name, &spelt))
    }

    fn names(&mut self, declarations: &[Declared], are_sets: bool) -> String {
        let wanted = declarations.iter().filter(|own| (own.sort == CARRIER) == are_sets);
        wanted.map(|own| self.name(&own.name)).collect::<Vec<_>>().join(", ")
    }
}

/// The machine's file, and that of its definitions if it has one.
pub fn print(library: &[Machine], machine: &Machine, style: Style, rng: &mut Rng) -> Files {
    let spelling = Spelling::new(style.shadows.then(|| rng.fork()));
    let mut printer = Printer { style, rng: rng.fork(), spelling, definitions: Vec::new(), arguments: None };
    let promoted = machine.links.iter().filter(|link| link.clause == "INCLUDES").flat_map(|own| own.promoted.clone());
    let mut clauses = vec![
        ("PROMOTES", promoted.collect::<Vec<_>>().join(", ")),
        ("CONSTRAINTS", printer.parts(&machine.constraints, 'p').join(" & ")),
        ("SETS", printer.names(&machine.constants, true)),
        ("CONSTANTS", printer.names(&machine.constants, false)),
        ("PROPERTIES", printer.parts(&machine.properties, 'p').join(" & ")),
        ("VARIABLES", printer.names(&machine.variables, false)),
        ("INVARIANT", printer.parts(&machine.invariants, 'p').join(" & ")),
        ("ASSERTIONS", printer.parts(&machine.assertions, 'p').join("; ")),
        ("INITIALISATION", printer.parts(machine.initialisation.as_slice(), 'a').concat()),
        ("OPERATIONS", machine.operations.iter().map(|own| printer.operation(own)).collect::<Vec<_>>().join(";\n  ")),
    ];
    // The order of the links is that of the initialisations, so they stay together.
    let links = machine.links.chunk_by(|a, b| a.clause == b.clause).map(|links| {
        let written = links.iter().map(|link| {
            applied(&format!("{}{}", link.prefix, library[link.target].name), &printer.parts(&link.arguments, 'i'))
        });
        format!("{} {}\n", links[0].clause, written.collect::<Vec<_>>().join(", "))
    });
    let links: String = links.collect();
    let (mut definitions, mut files) = (printer.definitions, Files::new());
    if style.defines_in_file && !definitions.is_empty() {
        files.push((format!("{}.def", machine.name), format!("DEFINITIONS {}", definitions.join(";\n  "))));
        definitions = vec![format!("\"{}.def\"", machine.name)];
    }
    definitions.extend(style.shares_definitions.then(|| "\"shared.def\"".to_owned()));
    let unused = ["SET_PREF_TIME_OUT == 1000", "GOAL == (1 = 2)", "UNUSED(aa) == BEGIN aa := 1 END"];
    definitions.extend(rng.choice(unused).filter(|_| style.defines && rng.bool()).map(str::to_owned));
    clauses.push(("DEFINITIONS", definitions.join(";\n  ")));
    clauses.retain(|(_, text)| !text.is_empty());
    let mut clauses: Vec<_> = clauses.iter().map(|(word, text)| format!("{word} {text}\n")).chain([links]).collect();
    if style.defines {
        rng.shuffle(&mut clauses);
    }
    let header = applied(&machine.name, &machine.parameters.iter().map(|own| own.name.clone()).collect::<Vec<_>>());
    files.insert(0, (format!("{}.mch", machine.name), format!("MACHINE {header}\n{}END", clauses.concat())));
    files
}
