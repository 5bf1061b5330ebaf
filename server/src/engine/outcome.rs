//! A result as the author sees it: a record, joined to its place and to the results that it rests on.

use setspec_language::{Formula, ItemKind, Machine, Obligation, Operation, Specification};

use super::{Finding, Record, Tone, Verdict};

#[derive(Clone, Copy)]
pub struct Outcome<'a> {
    pub spec: &'a Specification,
    pub obligation: &'a Obligation,
    pub record: &'a Record,
    /// An undefined or unknown result that this one rests on, and takes its verdict from.
    pub basis: Option<(&'a Obligation, &'a Record)>,
}

impl<'a> Outcome<'a> {
    /// `None` until there is a record for the result, and for all that its verdict depends on.
    pub fn new(
        spec: &'a Specification,
        obligations: &'a [Obligation],
        position: usize,
        record_of: impl Fn(usize) -> Option<&'a Record>,
    ) -> Option<Self> {
        let own = Self { spec, obligation: obligations.get(position)?, record: record_of(position)?, basis: None };
        if matches!(own.record.verdict(), Verdict::Refuted | Verdict::Failed) {
            return Some(own);
        }
        let mut unknown = None;
        for &other in own.obligation.rests_on.iter() {
            let basis = (obligations.get(other)?, record_of(other)?);
            match basis.1.verdict() {
                Verdict::Undefined => return Some(Self { basis: Some(basis), ..own }),
                Verdict::Unknown => unknown = unknown.or(Some(basis)),
                _ => {}
            }
        }
        Some(Self {
            basis: unknown.filter(|_| !matches!(own.record.verdict(), Verdict::Unknown | Verdict::Undefined)),
            ..own
        })
    }

    /// The result whose record gives the verdict: the basis, or else this one.
    pub fn source(&self) -> Self {
        self.basis.map_or(*self, |(obligation, record)| Self { obligation, record, basis: None, ..*self })
    }

    pub fn verdict(&self) -> Verdict {
        self.source().record.verdict()
    }

    pub fn tone(&self) -> Tone {
        match self.verdict() {
            Verdict::Proved | Verdict::Found | Verdict::Passed => Tone::Good,
            Verdict::None if self.obligation.item.kind == ItemKind::Goal => Tone::Good,
            Verdict::None | Verdict::Refuted | Verdict::Undefined | Verdict::Failed => Tone::Bad,
            Verdict::Unknown => Tone::Unknown,
        }
    }

    /// A plain clause on why it is unknown, or on what it rests on.
    pub fn reason(&self) -> Option<String> {
        match (self.basis, &self.source().record.finding) {
            (None, Finding::Unknown(doubt)) => Some(doubt.to_string()),
            (Some((basis, _)), Finding::Unknown(doubt)) => {
                Some(format!("it rests on `{}`, which is unknown: {doubt}", basis.name))
            }
            (Some((basis, _)), _) => Some(format!("it rests on `{}`, which can be ill defined", basis.name)),
            (None, _) => None,
        }
    }

    pub fn machine(&self) -> Option<&'a Machine> {
        self.spec.machines.get(self.obligation.item.machine?)
    }

    /// The operation that it is about, other than `init`.
    pub fn operation(&self) -> Option<&'a Operation> {
        self.machine()?.operations.get(self.obligation.operation?)
    }

    pub fn invariant(&self) -> Option<&'a Formula> {
        self.machine()?.invariants.get(self.obligation.invariant?)
    }

    /// When the goal is read, to follow a verb: " after the step", or nothing.
    pub fn moment(&self) -> &'static str {
        let is_kept =
            self.basis.is_none() && self.obligation.item.kind == ItemKind::Operation && self.invariant().is_some();
        if is_kept { " after the step" } else { "" }
    }

    /// The name without its machine's.
    pub fn short_name(&self) -> &'a str {
        self.within_machine(&self.obligation.name)
    }

    fn within_machine(&self, name: &'a str) -> &'a str {
        self.machine().and_then(|machine| name.strip_prefix(&*machine.name.text)?.strip_prefix('.')).unwrap_or(name)
    }

    /// One clause that says what the verdict means: "`stop` can break the invariant `floor_exists`".
    pub fn headline(&self) -> String {
        let (name, item) = (self.short_name(), self.within_machine(&self.obligation.item.name));
        match (self.verdict(), self.reason(), self.invariant()) {
            (verdict, Some(reason), _) => format!("`{name}` is {}: {reason}", verdict.word()),
            (Verdict::Refuted, _, Some(invariant)) if self.obligation.item.kind == ItemKind::Init => {
                format!("an initial state can break the invariant `{}`", invariant.name.text)
            }
            (Verdict::Refuted, _, Some(invariant)) => {
                format!("`{item}` can break the invariant `{}`", invariant.name.text)
            }
            (Verdict::Refuted, ..) => format!("`{name}` has a counterexample"),
            (Verdict::Undefined, ..) => format!("`{name}` can be ill defined"),
            (Verdict::Found, ..) => format!("`{name}` has a solution"),
            (Verdict::None, ..) => format!("`{name}` has no solution"),
            (Verdict::Passed | Verdict::Failed, ..) => format!("`{name}` {}", self.verdict().word()),
            (verdict @ (Verdict::Proved | Verdict::Unknown), ..) => format!("`{name}` is {}", verdict.word()),
        }
    }
}
