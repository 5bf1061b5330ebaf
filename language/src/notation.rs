//! The names of the notations. What each is stands in its [`Reader`](crate::reader::Reader).

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    #[default]
    Sets,
    Setlog,
    ClassicalB,
    Z,
}
