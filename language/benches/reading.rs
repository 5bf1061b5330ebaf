//! How long reading takes: `cargo bench -p setspec-language`.

use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use setspec_language::{Notation, analyse};

/// As in the binary.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const LIFT: &str = include_str!("../../samples/lift.sets");

fn main() {
    let (types, machine) = LIFT.split_once("machine Lift").unwrap_or_default();
    let lifts = |lines: usize| {
        let copies =
            (0..lines.div_ceil(machine.lines().count())).map(|number| format!("machine Lift{number}{machine}"));
        types.to_owned() + &copies.collect::<String>()
    };
    let lemma = |number| {
        format!("lemma l{number}(A, B: Set(Int), k, m: Int): A \\/ B <: k..m & k <= m => card(A) <= m - k + {number}\n")
    };
    measure("the lift", LIFT);
    measure("machines", &lifts(5_000));
    measure("machines", &lifts(50_000));
    measure("lemmas", &(0..5_000).map(lemma).collect::<String>());
}

fn measure(name: &str, text: &str) {
    let text = Arc::<str>::from(text);
    let run = |_| {
        let start = Instant::now();
        let spec = analyse(Path::new("bench.sets"), Notation::Sets, &mut |_: &Path| Ok(text.clone()));
        black_box(spec.obligations());
        start.elapsed()
    };
    let mut times: Vec<_> = (0..21).map(run).collect();
    times.sort();
    println!("{name}, {} lines: median {:.2?}, least {:.2?}", text.lines().count(), times[times.len() / 2], times[0]);
}
