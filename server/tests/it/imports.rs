//! Imports flow one way, in every crate of the workspace.
//!
//! A file imports the file that defines a name that it uses, through whatever re-exports. To declare a module, or only
//! to re-export from it, is no import.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};
use walkdir::WalkDir;

/// For a folder, its parts from the bottom up. A part imports only from rows before its own, and parts that are not
/// listed are below them all.
const LAYERS: [(&str, &[&[&str]]); 3] = [
    ("language", &[&["b", "setlog", "sets", "z"], &["readers"], &["editor"]]),
    ("server", &[&["engine", "smtlib"], &["simulator"], &["strengthen"], &["cli", "lsp"]]),
    ("server/lsp", &[&["documents"], &["proofs"], &["views"], &["worker"], &["workspace"], &["handlers", "watcher"]]),
];

/// Types that contain each other, and so count as one file: a term has an operator, whose meaning is a term, and a value
/// may be a set of values.
const RECURSIVE: [&[&str]; 2] =
    [&["logic/term", "logic/term/build", "logic/term/operators"], &["logic/value", "logic/value/set"]];

/// The crate's folder, and then the names of modules.
type Module = Vec<String>;

#[derive(Default)]
struct Source {
    /// The path that each `use` gives a name to.
    aliases: BTreeMap<String, Vec<String>>,
    paths: BTreeSet<Vec<String>>,
}

impl Source {
    fn add_use(&mut self, tree: &UseTree, mut path: Vec<String>, is_import: bool) {
        let (name, alias) = match tree {
            UseTree::Path(own) => {
                return self.add_use(&own.tree, [path, vec![own.ident.to_string()]].concat(), is_import);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|own| self.add_use(own, path.clone(), is_import));
            }
            UseTree::Name(own) => (own.ident.to_string(), None),
            UseTree::Rename(own) => (own.ident.to_string(), Some(own.rename.to_string())),
            UseTree::Glob(_) => ("*".to_owned(), None),
        };
        path.extend((name != "self").then_some(name));
        self.aliases.insert(alias.unwrap_or_else(|| path.last().unwrap().clone()), path.clone());
        self.paths.extend(is_import.then_some(path));
    }
}

impl Visit<'_> for Source {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Use(own) => self.add_use(&own.tree, Vec::new(), matches!(own.vis, Visibility::Inherited)),
            Item::Mod(own) if own.ident == "tests" => {}
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.insert(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }
}

struct Crate(BTreeMap<Module, Source>);

impl Crate {
    fn read(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src");
        let paths = WalkDir::new(&folder).into_iter().map(|entry| entry.unwrap().into_path());
        Self::of(paths.filter(|path| path.extension().is_some_and(|ending| ending == "rs")).map(|path| {
            let inner = path.strip_prefix(&folder).unwrap().with_extension("");
            (format!("{name}/{}", inner.display()), std::fs::read_to_string(path).unwrap())
        }))
    }

    fn of(files: impl Iterator<Item = (String, String)>) -> Self {
        let read = |(path, text): (String, String)| {
            let names = path.split(['/', '\\']).filter(|name| !matches!(*name, "mod" | "lib" | "main"));
            let mut source = Source::default();
            source.visit_file(&syn::parse_file(&text).unwrap());
            (names.map(str::to_owned).collect(), source)
        };
        Self(files.map(read).collect())
    }

    /// The module that defines what the path names. `None` for a module itself, and for what another crate defines.
    fn definer(&self, from: &Module, path: &[String]) -> Option<Module> {
        let mut module = from.clone();
        for (position, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            let alias = self.0[&module].aliases.get(name).filter(|_| name != "*");
            match name.as_str() {
                "crate" => module.truncate(1),
                "super" => drop(module.pop()),
                "self" => {}
                _ if self.0.contains_key(&child) && (position + 1 < path.len() || alias.is_none()) => module = child,
                _ => {
                    return match alias {
                        Some(full) => {
                            let is_ours = matches!(&*full[0], "crate" | "super" | "self")
                                || self.0.contains_key(&[&module[..], &full[..1]].concat());
                            is_ours.then(|| self.definer(&module, &[full, &path[position + 1..]].concat()))?
                        }
                        None => Some(module),
                    };
                }
            }
        }
        None
    }

    fn faults(&self) -> BTreeSet<String> {
        let imports = self.0.iter().flat_map(|(from, source)| {
            source.paths.iter().filter_map(move |path| Some((from, self.definer(from, path).filter(|to| to != from)?)))
        });
        let (mut faults, mut files, mut parts) = (BTreeSet::new(), Graph::new(), Graph::new());
        for (from, to) in imports {
            if RECURSIVE.iter().any(|group| group.contains(&&*from.join("/")) && group.contains(&&*to.join("/"))) {
                continue;
            }
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            files.entry(from.join("/")).or_default().insert(to.join("/"));
            let (Some(user), Some(used)) = (from.get(shared), to.get(shared)) else { continue };
            let folder = from[..shared].join("/");
            parts.entry(format!("{folder}/{user}")).or_default().insert(format!("{folder}/{used}"));
            let rows = LAYERS.iter().find(|(own, _)| *own == folder).map_or(&[][..], |(_, rows)| rows);
            let row = |part: &str| rows.iter().position(|row| row.contains(&part));
            if row(used).is_some() && row(used) >= row(user) {
                faults.insert(format!("upward: {} imports {}", from.join("/"), to.join("/")));
            }
        }
        faults.extend(circles(&files).chain(circles(&parts)));
        faults
    }
}

type Graph = BTreeMap<String, BTreeSet<String>>;

fn circles(graph: &Graph) -> impl Iterator<Item = String> {
    let reached = |start: &String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![start.clone()]);
        while let Some(node) = pending.pop() {
            pending.extend(graph.get(&node).into_iter().flatten().filter(|&next| seen.insert(next.clone())).cloned());
        }
        seen
    };
    graph.keys().filter_map(move |node| {
        let members: Vec<_> = reached(node).into_iter().filter(|other| reached(other).contains(node)).collect();
        (!members.is_empty()).then(|| format!("circle: {}", members.join(", ")))
    })
}

#[test]
fn no_crate_has_an_import_circle_or_an_upward_import() {
    let faults: Vec<_> =
        ["logic", "solver", "language", "server"].iter().flat_map(|own| Crate::read(own).faults()).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn circles_and_upward_imports_are_found_through_re_exports() {
    let files = [
        ("server/main", "pub use cli::Options;"),
        ("server/cli/mod", "pub use check::Options;"),
        ("server/cli/check", "use crate::engine::{self}; pub struct Options(engine::Limits);"),
        ("server/engine", "pub struct Limits; fn run(_: crate::Options) {}"),
    ];
    let faults = Crate::of(files.into_iter().map(|(path, text)| (path.to_owned(), text.to_owned()))).faults();
    assert_eq!(
        Vec::from_iter(faults),
        [
            "circle: server/cli, server/engine",
            "circle: server/cli/check, server/engine",
            "upward: server/engine imports server/cli/check"
        ]
    );
}
