//! Random formulas and programs, with values for their variables.
//!
//! A bound variable is written `X_7`: its number tells it apart, and without that it hides any other `X`. A formula may
//! be written `part(p7(Variables), Formula)`, which offers it for a clause of its own. `Wording` chooses in both.

use fastrand::Rng;

use super::interpreter::{BODY_VARIABLE, Interpreter};
use super::terms::{Term, parse};
use super::values::{Value, result};

/// In a template `$S` stands for a set, `$R` a relation, `$I` an integer, `$V` any value, `$E` an arithmetic
/// expression and `$F` a formula. A term is now and then of another kind.
pub const FREE: [(&str, char); 5] = [("A", 'S'), ("B", 'S'), ("Q", 'R'), ("N", 'I'), ("X", 'V')];

const TESTS: &str = "$V = $V | $V neq $V | $S = $S | $S neq $S | $R = $R | $V in $S | $V nin $S | $I in $S | $I nin $S
    | [$V,$V] in $R | subset($S,$S) | nsubset($S,$S) | ssubset($S,$S) | disj($S,$S) | ndisj($S,$S) | set($V) | nset($V)
    | integer($V) | ninteger($V) | pair($V) | npair($V) | rel($R) | nrel($R) | pfun($R) | npfun($R) | $E < $E | $E > $E
    | $E =< $E | $E >= $E | $E =:= $E | $E =\\= $E | $I is $E | $V is $E | true | false | fail
    | nl & write($V) & writeln(a) & print(a) & labeling(1)";

/// The name, with `n` before it if it has a negative form; the inputs; the kind of the result.
const FUNCTIONS: &str = "nun $S,$S S | ninters $S,$S S | ndiff $S,$S S | sdiff $S,$S S | less $S,$V S | nsize $S I
    | smin $S I | smax $S I | sum $S I | ndom $R S | nran $R S | ninv $R R | nid $S R | ncomp $R,$R R | ndres $S,$R R
    | ndares $S,$R R | nrres $R,$S R | nrares $R,$S R | noplus $R,$R R | nrimg $R,$S S | napply $R,$I V
    | applyTo $R,$I V | applyTo $R,$I I | ndompf $R S | comppf $R,$R R | drespf $S,$R R";

const CONNECTIVES: &str = "$F & $F | $F or $F | $F implies $F | $F nimplies $F | neg($F) | neg($F) | neg($F) | naf($F)
    | cneg($F) | bool(true,$F) | bool(false,$F) | call($F) | solve($F) | !($F) | delay($F,true)";

const EXPRESSIONS: &str = "$E + $I | $I - $E | $I * $I | $I div $I | $I mod $I | $I // $I | $I rem $I | -($I + 1)
    | abs($I) | min($I,$I) | max($I,$I) | ($I + 0) ** 2";

/// The terms of a kind that are written without variables or sets given by a property, and then the others.
fn terms(kind: char) -> [&'static str; 2] {
    match kind {
        'I' => ["0 | 1 | 1 | 2 | 2 | 3 | -2", "1"],
        'S' => ["{} | {$I} | {$I,$I} | {$I,$I,$I} | {$V} | {$I,$V}", "{$I/$T} | $T with $V | int($L,$L)"],
        'R' => [
            "{} | {[$I,$I]} | {[$I,$V],[$I,$I]} | {[1,$I],[2,$I]} | {[1,$I],[1,$I]} | {[$I,$I],$V}",
            "{[$I,$I]/$T} | cp($T,$T)",
        ],
        _ => ["$I | $I | $I | $I | a | a | b | [$I,$I] | [$I,a] | {} | {$I} | f($I) | [$I] | \"s\"", "$S"],
    }
}

pub struct Generator {
    pub rng: Rng,
    /// With their kinds, innermost last.
    scope: Vec<(String, char)>,
    pub values: Vec<(String, Value)>,
    pub clauses: Vec<(Term, Term)>,
    depth: u32,
    numbers: u32,
}

fn without_number(name: &str) -> &str {
    name.split_once('_').map_or(name, |(name, _)| name)
}

impl Generator {
    pub fn new(seed: u64, free: &[(&str, char)]) -> Self {
        let rng = Rng::with_seed(seed);
        let mut this = Self { rng, scope: Vec::new(), values: Vec::new(), clauses: Vec::new(), depth: 0, numbers: 0 };
        for (name, kind) in free {
            let term = parse(&this.term(*kind));
            this.values.push((name.to_string(), Interpreter::default().value(&term).unwrap()));
        }
        this.scope = free.iter().map(|(name, kind)| (name.to_string(), *kind)).collect();
        this
    }

    /// The template, filled with parts up to this deep.
    pub fn generate(&mut self, template: &str, depth: u32) -> Term {
        self.depth = depth;
        parse(&self.fill(template))
    }

    pub fn choose<'c>(&mut self, choices: &'c str) -> &'c str {
        let choices: Vec<_> = choices.split('|').collect();
        choices[self.rng.usize(..choices.len())].trim()
    }

    fn fill(&mut self, choices: &str) -> String {
        let mut pieces = self.choose(choices).split('$');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            text += &match piece.chars().next().unwrap() {
                'F' => self.formula(),
                'E' if self.rng.u8(..3) == 0 => format!("({})", self.fill(EXPRESSIONS)),
                'E' => self.term('I'),
                // The text must show no other kind at the rest of a set, or where a limit or a count stands.
                'T' => self.variable('S').unwrap_or_else(|| self.fill("{} | {$I}")),
                'L' => self.variable('I').unwrap_or_else(|| self.fill("0 | 1 | 2 | 3")),
                kind => self.term(kind),
            };
            text += &piece[1..];
        }
        text
    }

    fn visible(&self) -> impl Iterator<Item = &(String, char)> {
        let is_hidden = |position: usize| {
            self.scope[position + 1..]
                .iter()
                .any(|own| without_number(&own.0) == without_number(&self.scope[position].0))
        };
        self.scope.iter().enumerate().filter(move |(position, _)| !is_hidden(*position)).map(|(_, variable)| variable)
    }

    fn variable(&mut self, kind: char) -> Option<String> {
        let takes_any = kind == 'V' && self.rng.bool() || self.rng.u8(..16) == 0;
        let fitting = self.visible().filter(|own| own.1 != '-' && (own.1 == kind || takes_any));
        let names: Vec<_> = fitting.map(|own| own.0.clone()).collect();
        // The later of two choices favours the innermost.
        let position = self.rng.usize(..=names.len() * 4 / 3).max(self.rng.usize(..names.len().max(1)));
        names.get(position).cloned()
    }

    fn term(&mut self, kind: char) -> String {
        let is_open = !self.scope.is_empty();
        match self.rng.u8(..40) {
            0 if kind != 'V' => self.fill("a | 1 | {a} | [1,2]"),
            1..=8 if self.depth > 0 && matches!(kind, 'S' | 'R') => self.deeper(|this| this.intensional_set(kind)),
            9..=28 if let Some(variable) = self.variable(kind) => variable,
            29..=31 if is_open => format!("({})", self.fill(terms(kind)[1])),
            _ => self.fill(terms(kind)[0]),
        }
    }

    /// Forgets the variables that the part binds.
    fn deeper(&mut self, part: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.len();
        self.depth -= 1;
        let text = part(self);
        self.depth += 1;
        self.scope.truncate(outer);
        text
    }

    fn number(&mut self) -> u32 {
        self.numbers += 1;
        self.numbers
    }

    fn bind(&mut self, names: &str, kind: char) -> String {
        let name = format!("{}_{}", self.choose(names), self.number());
        self.scope.push((name.clone(), kind));
        name
    }

    fn formula(&mut self) -> String {
        let formula = match self.rng.u8(..if self.depth > 0 { 20 } else { 6 }) {
            0..=3 => self.fill(TESTS),
            4..=6 => self.constraint(),
            7..=11 => self.deeper(|this| this.fill(CONNECTIVES)),
            12..=16 => self.deeper(Self::quantified),
            17 => self.deeper(|this| {
                let (locals, section) = this.section();
                match (this.formula(), this.rng.bool()) {
                    (formula, true) => format!("let({locals},{section},{formula})"),
                    (formula, false) => format!("exists({},{section} & {formula})", locals.trim_matches(['[', ']'])),
                }
            }),
            18 => format!("{} is {}", self.term('S'), self.deeper(|this| this.ris('S'))),
            _ => self.deeper(Self::call),
        };
        let variables: Vec<_> = self.visible().map(|own| own.0.clone()).collect();
        format!("part(p{}({}),{formula})", self.number(), variables.join(","))
    }

    /// A constraint that gives a result: its name, or that of its negative; inputs for it; the result's kind.
    pub fn function(&mut self) -> (&'static str, String, char) {
        let [name, inputs, kind] = self.choose(FUNCTIONS).split(' ').collect::<Vec<_>>()[..] else { unreachable!() };
        (name, self.fill(inputs), kind.chars().next().unwrap())
    }

    /// A result that is chosen at random is seldom the right one, so that is often computed.
    fn constraint(&mut self) -> String {
        let (negative, inputs, kind) = self.function();
        let name = negative.trim_start_matches('n');
        let terms = plain(&parse(&format!("[{inputs}]")));
        let is_known = self.scope.len() == self.values.len() && self.scope.iter().all(|own| !own.0.contains('_'));
        let values = (is_known && self.rng.bool())
            .then(|| Interpreter::new(&self.clauses, &self.values).values(terms.as_call().1));
        let right = values.and_then(|values| result(name, &values.ok()?).ok()?);
        let last = right.map_or_else(|| self.term(kind), |value| value.term().to_string());
        format!("{}({inputs},{last})", if self.rng.u8(..3) == 0 { negative } else { name })
    }

    /// The locals, and a functional section for them. They hide their namesakes in it too.
    fn section(&mut self) -> (String, String) {
        let local = self.bind("Y | N | A", '-');
        let (section, kind) = match self.rng.u8(..8) {
            0 | 1 => (format!("{local} is {}", self.fill("$I + $I | $E * 2 | 2 div $I")), 'I'),
            2 => (format!("[{local},1] = {}", self.term('V')), 'I'),
            _ => {
                let (name, inputs, kind) = self.function();
                (format!("{}({inputs},{local})", name.trim_start_matches('n')), kind)
            }
        };
        self.scope.last_mut().unwrap().1 = kind;
        (format!("[{local}]"), section)
    }

    fn range(&mut self) -> String {
        let is_relation = self.rng.u8(..3) == 0;
        let domain = self.term(if is_relation { 'R' } else { 'S' });
        let first = self.bind("X | K | N", 'I');
        let control = match self.rng.u8(..8) {
            _ if !is_relation => first,
            0 => format!("[{first},{first}]"),
            1 => format!("[_,{first}]"),
            2 => format!("[{first},[{}]]", self.bind("W | B", 'V')),
            _ => format!("[{first},{}]", self.bind("W | B", 'I')),
        };
        format!("{control} in {domain}")
    }

    fn quantified(&mut self) -> String {
        let name = self.choose("foreach | foreach | foreach | nforeach | exists | nexists | forall");
        let ranges = if self.rng.u8(..5) == 0 { format!("[{},{}]", self.range(), self.range()) } else { self.range() };
        if name == "forall" || self.rng.bool() {
            return format!("{name}({ranges},{})", self.formula());
        }
        let (locals, section) = self.section();
        format!("{name}({ranges},{locals},{},{section})", self.formula())
    }

    fn intensional_set(&mut self, kind: char) -> String {
        if self.rng.u8(..5) > 0 {
            return self.ris(kind);
        }
        let variable = self.bind("X | K | A", '-');
        let domain = self.term(kind);
        self.scope.last_mut().unwrap().1 = if kind == 'S' { 'I' } else { 'V' };
        format!("{{{variable} : ({variable} in {domain} & {})}}", self.formula())
    }

    fn ris(&mut self, kind: char) -> String {
        let range = self.range();
        let section = self.rng.bool().then(|| self.section());
        let filter = self.fill("true | $F");
        let image =
            self.fill(if kind == 'S' { "$I | $V | $I + $I | 2 * $I | $I mod 2" } else { "[$I,$V] | [$I,$I + 1]" });
        match section {
            Some((locals, section)) => format!("ris({range},{locals},{filter},{image},{section})"),
            None if self.rng.bool() => format!("ris({range},{filter})"),
            None => format!("ris({range},[],{filter},{image})"),
        }
    }

    /// A call of a new predicate: a plain definition, one with its own negation, or one that is negated logically.
    fn call(&mut self) -> String {
        let name = format!("q{}", self.number());
        let parameters = vec![("N".to_owned(), 'I'), ("A".to_owned(), 'S')];
        let callers = (std::mem::replace(&mut self.scope, parameters), std::mem::take(&mut self.values));
        let clauses = self.choose(
            "#(N,A) :- $F | #(N,A) :- $F ; n_#(N,A) :- $F | #(N,A) :- $F ; #(N,A) :- $F | #([N,_],A) :- $F ; #(1,_) :- true
            | #(N,A) :- size(A,?) & ? > N & $F",
        );
        for clause in clauses.replace('#', &name).replace('?', BODY_VARIABLE).split(';') {
            let (head, body) = clause.split_once(":-").unwrap();
            let body = plain(&parse(&self.fill(body)));
            self.clauses.push((parse(head), body));
        }
        (self.scope, self.values) = callers;
        format!("{name}({})", self.fill("$L,$T | [$L,a],$T"))
    }
}

/// One way to write what was generated. By default bound names hide their namesakes, and all parts stand in place.
#[derive(Clone, Copy, Default)]
pub struct Wording {
    pub has_distinct_names: bool,
    /// Each bit moves some of the parts into clauses.
    pub moved_parts: u8,
}

impl Wording {
    pub fn of(self, term: &Term, clauses: &mut Vec<(Term, Term)>) -> Term {
        term.map(&mut |part| match (&part, part.as_call()) {
            (Term::Variable(name), _) if name != "_" && !self.has_distinct_names => {
                Term::Variable(without_number(name).to_owned())
            }
            (_, ("part", [call, formula])) => {
                let number: u32 = call.as_call().0[1..].parse().unwrap();
                if self.moved_parts >> (number % 8) & 1 == 0 {
                    return formula.clone();
                }
                // A local that has no value yet is in scope, but not in use.
                let is_used = |arg: &&Term| formula.variables().contains(&arg.variables()[0]);
                let call =
                    Term::Call(call.as_call().0.into(), call.as_call().1.iter().filter(is_used).cloned().collect());
                clauses.push((call.clone(), formula.clone()));
                call
            }
            _ => part,
        })
    }
}

pub fn plain(term: &Term) -> Term {
    Wording::default().of(term, &mut Vec::new())
}

pub fn program(clauses: &[(Term, Term)]) -> String {
    clauses.iter().map(|(head, body)| format!("{head} :- {body}.\n")).collect()
}

/// A conjunct for each variable, which gives it its value.
pub fn equations(values: &[(String, Value)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {}", value.term())).collect::<Vec<_>>().join(" & ")
}
