//! Specifications that several tests use.

use std::path::{Path, PathBuf};

pub fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../samples")
}

pub fn sample(name: &str) -> String {
    std::fs::read_to_string(samples().join(name)).unwrap().replace("\r\n", "\n")
}

/// `add` breaks `bounded`, only from `n = 3`. All else is proved.
pub const COUNTER: &str = "machine Counter
  var n, steps: Int
  invariant natural: 0 <= n
  invariant bounded: n <= 3
  init: n = 0 & steps = 0
  op add: n' = n + 1
  op reset: n' = 0 & steps' = steps + 1
end
";

/// A true lemma that takes any solver of this kind far longer than a test lasts: the pigeonhole principle, spelled out
/// in Booleans, has no short proof by resolution.
pub fn hard_lemma(name: &str) -> String {
    const HOLES: usize = 16;
    let seat = |pigeon, hole| format!("p{pigeon}_{hole}");
    let seats = |pigeon| (0..HOLES).map(move |hole| seat(pigeon, hole));
    let names: Vec<_> = (0..=HOLES).flat_map(seats).collect();
    let homeless = (0..=HOLES).map(|pigeon| format!("not ({})", seats(pigeon).collect::<Vec<_>>().join(" or ")));
    let pairs = (0..=HOLES).flat_map(|a| (0..a).flat_map(move |b| (0..HOLES).map(move |hole| (a, b, hole))));
    let crowded = pairs.map(|(a, b, hole)| format!("{} & {}", seat(a, hole), seat(b, hole)));
    format!(
        "lemma {name}({}: Bool):\n  {}\n",
        names.join(", "),
        homeless.chain(crowded).collect::<Vec<_>>().join("\n  or ")
    )
}
