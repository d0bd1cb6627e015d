//! Imports point down the layers of `docs/architecture.md`, and no files import each other in a
//! circle. An import counts against the file that defines the item, so a `mod.rs` that only
//! declares and re-exports is in no circle. Unit tests may import anything.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// From the top down.
const LAYERS: [&str; 19] = [
    "bin", "ffi", "service", "cnf", "format", "policy", "solver", "audit", "analysis", "monitor",
    "game", "engine", "case", "model", "flow", "bits", "memory", "limit", "error",
];

/// A path such as `crate::model::Plan`, in segments.
type Segments = Vec<String>;
/// For each module, those that it imports from.
type Imports = BTreeMap<String, BTreeSet<String>>;

#[derive(Default)]
struct Module {
    /// Every path written in the file, in a `use` or elsewhere.
    paths: Vec<Segments>,
    /// What each `use` brings in, by name; a glob's name is `*`.
    uses: Vec<(String, Segments)>,
    items: BTreeSet<String>,
    /// Those of the items that a glob can import.
    exports: BTreeSet<String>,
}

/// Words, `::` and single marks, without comments and the trailing test module.
fn tokens(source: &str) -> Vec<&str> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap_or(source);
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with("//")) {
            let len = match first {
                _ if rest.starts_with("::") => 2,
                _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            tokens.push(&rest[..len]);
            rest = rest[len..].trim_start();
        }
    }
    tokens
}

/// Reads one path or `use` tree from the front of `rest`, and gives each leaf with its name.
fn read_tree(rest: &mut &[&str], mut path: Segments) -> Vec<(String, Segments)> {
    while let [segment, "::", tail @ ..] = *rest {
        path.push(segment.to_string());
        *rest = tail;
    }
    let Some(&last) = rest.split_off_first() else { return Vec::new() };
    if last == "{" {
        let mut leaves = Vec::new();
        while rest[0] != "}" {
            leaves.extend(read_tree(rest, path.clone()));
            *rest = rest.strip_prefix(&[","]).unwrap_or(rest);
        }
        *rest = &rest[1..];
        return leaves;
    }
    path.extend((last != "self").then(|| last.to_owned()));
    let mut name = path[path.len() - 1].clone();
    if let ["as", alias, tail @ ..] = *rest {
        (name, *rest) = (alias.to_string(), tail);
    }
    vec![(name, path)]
}

/// The name that a line gives to an item of its file. Methods and associated items are indented.
fn item_defined(line: &str) -> Option<String> {
    tokens(line).windows(2).find_map(|pair| match *pair {
        ["struct" | "enum", name] => Some(name.to_owned()),
        _ if line.starts_with(' ') => None,
        ["type" | "trait" | "fn" | "const" | "static", name] if name != "fn" => {
            Some(name.to_owned())
        }
        _ => None,
    })
}

fn parse(source: &str) -> Module {
    let (tokens, mut module) = (tokens(source), Module::default());
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        match rest {
            ["use", _, "::", ..] | ["use", "{", ..] => {
                rest = &rest[1..];
                module.uses.extend(read_tree(&mut rest, Vec::new()));
            }
            // The path of a visibility imports nothing.
            ["pub", "(", "in", ..] => {
                rest = &rest[rest.iter().take_while(|&&token| token != ")").count()..];
            }
            [_, "::", ..] => {
                module.paths.extend(read_tree(&mut rest, Vec::new()).into_iter().map(|it| it.1));
            }
            _ => rest = &rest[1..],
        }
    }
    module.items = source.lines().filter_map(item_defined).collect();
    let public = source.lines().filter(|line| line.trim_start().starts_with("pub"));
    module.exports = public.filter_map(item_defined).collect();
    let foreign = BTreeSet::from_iter(tokens.iter().filter(|&&word| !module.items.contains(word)));
    for (name, path) in &module.uses {
        if name != "*" {
            module.paths.push(path.clone());
            continue;
        }
        // A glob imports whichever of its items the file mentions.
        let words =
            foreign.iter().filter(|word| !matches!(***word, "*" | "self" | "super" | "crate"));
        let stem = &path[..path.len() - 1];
        module.paths.extend(words.map(|word| [stem, &[word.to_string()]].concat()));
    }
    module
}

/// The modules by their paths below `src`, such as `/model/plan`; the library's root is empty.
struct Tree(BTreeMap<String, Module>);

impl Tree {
    fn read(&mut self, folder: &Path, module: &str) -> std::io::Result<()> {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = match &*stem {
                "tests" => continue,
                "lib" | "main" | "mod" => module.to_owned(),
                _ => format!("{module}/{stem}"),
            };
            if path.is_dir() {
                self.read(&path, &name)?;
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                self.0.insert(name, parse(&fs::read_to_string(&path)?));
            }
        }
        Ok(())
    }

    /// The module that defines what `path` names from within `at`, if that is in the crate.
    fn resolve(&self, at: &str, path: &[String]) -> Option<String> {
        let (first, rest) = path.split_first()?;
        let (module, child) = (&self.0[at], format!("{at}/{first}"));
        match first.as_str() {
            "crate" => self.resolve(if at.starts_with("/bin") { "/bin/wsp" } else { "" }, rest),
            "super" => self.resolve(at.rsplit_once('/')?.0, rest),
            "self" => self.resolve(at, rest),
            "*" => Some(at.to_owned()),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ if module.items.contains(first) => Some(at.to_owned()),
            _ => module.uses.iter().find_map(|(name, target)| match name.as_str() {
                "*" if self.0.contains_key(&format!("{at}/{}", target[0])) => {
                    let source = self.resolve(at, target)?;
                    self.0[&source].exports.contains(first).then_some(source)
                }
                _ if name == first && target[0] != *first => {
                    self.resolve(at, &[target, rest].concat())
                }
                _ => None,
            }),
        }
    }

    fn imports(&self) -> Imports {
        let of = |(name, module): (&String, &Module)| {
            let sources = module.paths.iter().filter_map(|path| self.resolve(name, path));
            (name.clone(), sources.filter(|source| source != name).collect())
        };
        self.0.iter().map(of).collect()
    }
}

fn upward(imports: &Imports) -> Vec<String> {
    let depth = |module: &str| {
        let layer = module.split('/').nth(1)?;
        let depth = LAYERS.iter().position(|&known| known == layer);
        assert!(depth.is_some(), "give `{layer}` a place in LAYERS");
        depth
    };
    let pairs = imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    let pairs = pairs.filter(|(from, to)| depth(to) < depth(from));
    pairs.map(|(from, to)| format!("{from} imports {to}")).collect()
}

/// The shortest circle through each module that lies on one.
fn circles(imports: &Imports) -> Vec<String> {
    let through = |start: &String| {
        let (mut routes, mut seen, mut next) = (vec![(start, start.clone())], BTreeSet::new(), 0);
        while let Some((end, route)) = routes.get(next).cloned() {
            if imports[end].contains(start) {
                return Some(format!("{route} -> {start}"));
            }
            let further = imports[end].iter().filter(|&module| seen.insert(module));
            routes.extend(further.map(|module| (module, format!("{route} -> {module}"))));
            next += 1;
        }
        None
    };
    imports.keys().filter_map(through).collect()
}

#[test]
fn imports_point_down_and_form_no_circle() {
    let mut tree = Tree(BTreeMap::new());
    tree.read(Path::new("src"), "").unwrap();
    let imports = tree.imports();
    assert!(imports["/solver"].contains("/engine/backend"), "the sources were understood");
    let faults = [upward(&imports), circles(&imports)].concat();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let mut second_opinion =
        imports.iter().filter(|it| it.0.starts_with("/cnf")).flat_map(|it| it.1);
    let is_engine = |module: &&String| module.starts_with("/engine") || *module == "/model/classes";
    assert_eq!(second_opinion.find(is_engine), None, "the export shares logic with the engines");
}

#[test]
fn faults_are_found_through_re_exports_and_inline_paths() {
    let sources = [
        ("", "pub use engine::Budget;"),
        ("/engine", "pub use budget::*;\npub type Step = Budget;"),
        ("/engine/budget", "use super::{Step, self as engine};\npub struct Budget;"),
        ("/model", "pub use plan::Plan;"),
        ("/model/plan", "pub struct Plan(crate::Budget);"),
        ("/model/schema", "use super::Plan; // use crate::Budget;\npub struct Schema;"),
    ];
    let imports = Tree(sources.map(|(name, text)| (name.into(), parse(text))).into()).imports();
    assert_eq!(upward(&imports), ["/model/plan imports /engine/budget"]);
    assert_eq!(
        circles(&imports),
        ["/engine -> /engine/budget -> /engine", "/engine/budget -> /engine -> /engine/budget"]
    );
}
