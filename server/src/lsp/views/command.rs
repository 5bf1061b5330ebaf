//! The commands that lenses and hovers offer.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Prove,
    ProveLonger,
    Cancel,
    NextSolution,
    AnotherCounterexample,
    Simulate,
    ShowRefined,
    AddInvariants,
}

impl Command {
    pub const ALL: [Self; 8] = [
        Self::Prove,
        Self::ProveLonger,
        Self::Cancel,
        Self::NextSolution,
        Self::AnotherCounterexample,
        Self::Simulate,
        Self::ShowRefined,
        Self::AddInvariants,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Prove => "setspec.prove",
            Self::ProveLonger => "setspec.proveLonger",
            Self::Cancel => "setspec.cancel",
            Self::NextSolution => "setspec.nextSolution",
            Self::AnotherCounterexample => "setspec.anotherCounterexample",
            Self::Simulate => "setspec.simulate",
            Self::ShowRefined => "setspec.showRefined",
            Self::AddInvariants => "setspec.addInvariants",
        }
    }
}
