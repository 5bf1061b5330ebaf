//! The functions that every file has.

use crate::help::BuiltIn;

#[rustfmt::skip]
pub(crate) const BUILT_INS: [BuiltIn; 10] = [
    BuiltIn { name: "card", parameters: &["S"], meaning: "The number of members of S, which must be finite." },
    BuiltIn { name: "min", parameters: &["S"], meaning: "The least member of S, which must be bounded below and not empty." },
    BuiltIn { name: "max", parameters: &["S"], meaning: "The greatest member of S, which must be bounded above and not empty." },
    BuiltIn { name: "nth", parameters: &["S", "i"], meaning: "The i-th smallest member of S, where i is from 1 to card(S)." },
    BuiltIn { name: "disjoint", parameters: &["A", "B", "..."], meaning: "No two of the sets have a member in common." },
    BuiltIn { name: "partition", parameters: &["S", "A", "..."], meaning: "The later sets are disjoint, and together make up S. They may be empty." },
    BuiltIn { name: "dom", parameters: &["r"], meaning: "The domain: the first parts of the pairs in r." },
    BuiltIn { name: "ran", parameters: &["r"], meaning: "The range: the second parts of the pairs in r." },
    BuiltIn { name: "id", parameters: &["S"], meaning: "The identity on S: the pairs x |-> x for x in S." },
    BuiltIn { name: "Set", parameters: &["S"], meaning: "The set of all finite subsets of S." },
];
