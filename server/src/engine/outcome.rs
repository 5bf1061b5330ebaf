//! A result as the author sees it: a record, joined to its place and to the results that it rests on.

use setspec_language::{Formula, ItemKind, Machine, Obligation, Operation, Refinement, Specification};
use setspec_solver::Reason;

use super::decide::Doubt;
use super::explain::Explanation;
use super::{Finding, Record, Tone, Verdict, obstacle};

#[derive(Clone, Copy)]
pub struct Outcome<'a> {
    pub spec: &'a Specification,
    pub obligation: &'a Obligation,
    pub record: &'a Record,
    pub basis: Option<Basis<'a>>,
    pub(super) has_impossible_premise: bool,
}

/// Another result, which makes this one undefined or unknown.
#[derive(Clone, Copy)]
pub struct Basis<'a> {
    pub obligation: &'a Obligation,
    pub record: &'a Record,
    /// How this one depends on it, or on `by_way_of`.
    pub link: Link,
    /// A result between the two, which is unknown only because the basis is.
    pub by_way_of: Option<&'a Obligation>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    /// It is about a formula that this one uses, and passes on its verdict.
    WellDefinedness,
    /// It is a claim that this one needs, and is not proved.
    Claim,
}

impl<'a> Outcome<'a> {
    /// The result whose record explains the verdict: the basis, unless that is a claim with a verdict of its own.
    pub fn source(&self) -> Self {
        let explains =
            |basis: &Basis| basis.link == Link::WellDefinedness || basis.record.verdict() == Verdict::Unknown;
        let of_basis = |Basis { obligation, record, .. }| Self { obligation, record, basis: None, ..*self };
        self.basis.filter(explains).map_or(*self, of_basis)
    }

    pub fn verdict(&self) -> Verdict {
        match self.basis {
            Some(Basis { link: Link::Claim, .. }) => Verdict::Unknown,
            basis => basis.map_or(self.record, |basis| basis.record).verdict(),
        }
    }

    pub fn is_vacuous(&self) -> bool {
        self.has_impossible_premise && self.verdict() == Verdict::Proved
    }

    /// The verdict's word, and whether it holds vacuously.
    pub fn words(&self) -> &'static str {
        self.verdict().words(self.is_vacuous())
    }

    pub fn tone(&self) -> Tone {
        match self.verdict() {
            Verdict::Proved if self.is_vacuous() => Tone::Vacuous,
            Verdict::Proved | Verdict::Found | Verdict::Passed => Tone::Good,
            Verdict::None if self.obligation.item.kind == ItemKind::Goal => Tone::Good,
            Verdict::None | Verdict::Refuted | Verdict::Undefined | Verdict::Failed => Tone::Bad,
            Verdict::Unknown => Tone::Unknown,
        }
    }

    /// Whether it is bad or unknown on its own account.
    pub fn is_troubled(&self) -> bool {
        matches!(self.tone(), Tone::Bad | Tone::Unknown)
            && self.basis.is_none_or(|basis| basis.link == Link::Claim && self.obligation.needs.is_empty())
    }

    /// A plain clause on why it is unknown, or on what it rests on.
    pub fn reason(&self) -> Option<String> {
        let Some(Basis { obligation, record, link, by_way_of }) = self.basis else {
            let Finding::Unknown(doubt) = &self.record.finding else { return None };
            return Some(self.described(doubt, self.obligation));
        };
        let (verb, name) = (if link == Link::Claim { "needs" } else { "rests on" }, &obligation.name);
        let verb = by_way_of.map_or_else(|| verb.to_owned(), |next| format!("{verb} `{}`, which needs", next.name));
        Some(match &record.finding {
            Finding::Unknown(doubt) => {
                format!("it {verb} `{name}`, which is unknown: {}", self.described(doubt, obligation))
            }
            Finding::Undefined { .. } => format!("it {verb} `{name}`, which can be ill defined"),
            _ => format!("it {verb} `{name}`, which is {}", record.verdict().word()),
        })
    }

    fn described(&self, doubt: &Doubt, obligation: &Obligation) -> String {
        match doubt {
            Doubt::Solver(Reason::Cancelled | Reason::Bug(_), _) | Doubt::Specification(_) | Doubt::Assumption(_) => {
                doubt.to_string()
            }
            Doubt::Solver(reason, check) => format!("{reason}{}", obstacle::clauses(self.spec, obligation, *check)),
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

    /// Where it claims that the level above can match a step.
    pub fn refinement(&self) -> Option<&'a Refinement> {
        self.spec.step(self.obligation).filter(|_| self.obligation.is_refinement())?.refinement.as_ref()
    }

    /// Whether a refinement fails in one of the machine's own invariants.
    fn is_about_glue(&self) -> bool {
        let invariants = || self.machine().into_iter().flat_map(|own| &own.invariants);
        let is_glue = |fault: Explanation| invariants().any(|own| !own.trusted && own.span.contains(fault.span));
        self.refinement().is_some() && self.explanation().is_some_and(is_glue)
    }

    /// When the goal is read, to follow a verb: " after the step", or nothing.
    pub fn moment(&self) -> &'static str {
        let is_kept = self.basis.is_none()
            && self.obligation.item.kind == ItemKind::Operation
            && (self.invariant().is_some() || self.is_about_glue());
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
            (Verdict::Refuted, ..) if let Some(refinement) = self.refinement() => {
                let above: Vec<_> = refinement.refines.iter().map(|own| format!("`{}`", own.text)).collect();
                match above.is_empty() {
                    true => format!("`{item}` is new, but can change what the level above sees"),
                    false => format!("`{item}` can do what {} cannot", above.join(" or ")),
                }
            }
            (Verdict::Undefined, ..) if self.spec.is_about_overflow(self.obligation) => {
                format!("`{}` can overflow", item.trim_end_matches("/overflow"))
            }
            (Verdict::Refuted, _, Some(invariant)) if self.obligation.item.kind == ItemKind::Init => {
                format!("an initial state can break the invariant `{}`", invariant.name.text)
            }
            (Verdict::Refuted, _, Some(invariant)) => {
                format!("`{item}` can break the invariant `{}`", invariant.name.text)
            }
            (Verdict::Refuted, ..) if let Some(check) = self.spec.check(self.obligation) => {
                format!("`{item}` {}", check.failure)
            }
            (Verdict::Refuted, ..) if let Some(failure) = self.spec.failure_of_claim(self.obligation) => {
                failure.to_owned()
            }
            (Verdict::Refuted, ..) => format!("`{name}` has a counterexample"),
            (Verdict::Undefined, ..) => format!("`{name}` can be ill defined"),
            (Verdict::Found, ..) => format!("`{name}` has a solution"),
            (Verdict::None, ..) => format!("`{name}` has no solution"),
            (Verdict::Passed | Verdict::Failed, ..) => format!("`{name}` {}", self.verdict().word()),
            (Verdict::Proved | Verdict::Unknown, ..) => format!("`{name}` is {}", self.words()),
        }
    }
}
