//! Tests of what Rust programs see of a built translator.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::output_of_program;
use crate::support::{folder, neats, project, run};

/// Its names are keywords, types of the standard library, or equal but for their case.
const AWKWARD_GRAMMAR: &str = r#"
    token <word ^Name> = r"[a-z]+";
    token <depth ^Integer> = r"[0-9]+";
    skip r"\s+";
    domain Self = self | super(Integer) | crate | impl | size_of | sizeOf | été;
    domain Option = (type: Self, self: Text, box: Real, loop: Boolean);
    domain String = nil | cons(Name, String);
    domain Result = Result*;
    domain Value = Name -> (Integer, (inner: Symbol*, more: Boolean));
    domain Symbol = (Integer, Integer, Integer, Integer, Integer);
    domain Run = Integer;
    function type(Self: Self, Typed: Option): Self;
    function clone(): Text;
    function long(N: Integer): String = if N == 0 then nil else cons('x', long(N - 1));
    nonterminal <struct !Run !Value ^String ^Result>;
    <struct !N !M ^long(D) ^[[], [[]]]> ::= (only) <word ^W> <depth ^D>;
    output mod;
    terminal <type !Self>, <Self !Option>, <match !Value>, <a b !Name>, <a-b !Run>, <ab>,
             <text !Text>, <2nd>;
    <struct> ::= (only) <type !type(super(N), (sizeOf, "*/ \"\\", 0.5, true))>
                        <Self !(été, "", 1.0, false)> <match !M> <a b !W> <a-b !N> <ab>
                        <text !clone()> <2nd> "\"); panic!(\"{{}}\n";
"#;

const AWKWARD_PROGRAM: &str = r#"
    mod built;
    use built::{Host, Symbol, domains};
    use neats_runtime::Source;

    struct Mine;

    impl Host for Mine {
        fn r#type(
            &mut self,
            one: domains::Self_,
            other: domains::Option,
        ) -> Result<domains::Self_, String> {
            assert_eq!(other.r#type, domains::Self_::SizeOf2);
            assert_eq!((&*other.self_, other.r#box), ("*/ \"\\", 0.5));
            match one {
                domains::Self_::Super(0) => Err("zero".into()),
                domains::Self_::Super(number) => Ok(domains::Self_::Super(number + 1)),
                other => Ok(other),
            }
        }

        fn clone(&mut self) -> Result<std::sync::Arc<str>, String> {
            Ok("copy".into())
        }
    }

    fn main() {
        let inner = [domains::Symbol(1, 2, 3, 4, 5)].into();
        let item = domains::ValueItem { inner, more: true };
        let map: domains::Value = [("k".into(), (6, item))].into_iter().collect();
        let input = Source::new("input", "word 200000");

        let mut symbols = Vec::new();
        let sink = |symbol| symbols.push(symbol);
        let (list, nested) = built::translate(&input, 7, map.clone(), &mut Mine, sink).unwrap();
        let domains::String::Cons(name, rest) = &list else { panic!() };
        assert!(&**name == "x" && **rest != list);
        assert_eq!(list.to_string().len(), 200_000 * 9 + 3);
        assert_eq!(nested.to_string(), "[[], [[]]]");
        let expected = [Symbol::Match(map.clone()), Symbol::AB("word".into()), Symbol::AB2(7)];
        assert_eq!(symbols[2..5], expected);

        let text = built::translate_to_string(&input, 7, map.clone(), &mut Mine).unwrap();
        assert_eq!(text, symbols.iter().map(|symbol| format!("{symbol}\n")).collect::<String>());

        let errors = built::translate(&input, 0, map, &mut Mine, |_| unreachable!()).unwrap_err();
        print!("{text}{}", errors[0].code);
    }
"#;

#[test]
fn domains_are_types_whatever_their_names() {
    let expected = "type super(8)\n\
                    Self (été, , 1.0, false)\n\
                    match [k -> (6, ([(1, 2, 3, 4, 5)], true))]\n\
                    a b word\na-b 7\nab\ntext copy\n2nd\n\
                    \"); panic!(\"{}\n\n\
                    E1115";
    assert_eq!(
        output_of_program(AWKWARD_GRAMMAR, AWKWARD_PROGRAM),
        expected
    );
}

/// Each chain has more links than the compiler's recursion limit, which a module cannot raise.
#[test]
fn long_rings_and_chains_of_domains_compile() {
    const LINKS: usize = 140;
    let mut grammar = format!(
        r#"domain Stars = Integer{};
        domain All = none | all(Ring0, Boxes0, Inline0, Lists0, Stars);
        domain Ring{LINKS} = Ring0; domain Boxes{LINKS} = Boxes0;
        domain Inline{LINKS} = Text; domain Lists{LINKS} = Text;
        nonterminal <top ^All>;
        <top ^all(r0([1 -> [q1]]), b0(a1), i0(h1), [[]], [])> ::= "x";"#,
        "*".repeat(LINKS)
    );
    for this in 0..LINKS {
        let next = this + 1;
        grammar += &format!(
            "domain Ring{this} = q{this} | r{this}(Integer -> Ring{next}*);
             domain Boxes{this} = a{this} | b{this}(Boxes{next});
             domain Inline{this} = h{this} | i{this}(Inline{next});
             domain Lists{this} = Lists{next}*;"
        );
    }
    let program = r#"
        mod built;
        fn main() {
            let all = built::translate(&neats_runtime::Source::new("input", "x")).unwrap();
            assert_eq!(all, all.clone());
            print!("{all}");
        }"#;
    let expected = "all(r0([1 -> [q1]]), b0(a1), i0(h1), [[]], [])";
    assert_eq!(output_of_program(&grammar, program), expected);
}

#[test]
fn each_declared_domain_is_one_type() {
    let module = run(neats().args(["build", "languages/oberon0/c.eag"]), "").success();
    let mut types = Vec::new();
    for line in module.lines() {
        let words: Vec<_> = line.split_whitespace().collect();
        if let ["pub", "enum" | "struct" | "type", name, ..] = words[..] {
            types.push(name);
        }
    }
    assert_eq!(
        types.join(" "),
        "Symbol Meaning Passing Variable Identity Names Scope Type Origin Operator Value Margin"
    );
    assert!(module.contains("pub use self::Type as Type19;"));
    assert!(module.contains("#[deprecated = \"use `Scope`\"] pub type Scope13 = Scope;"));
}

/// The checker copies each of these domains when it infers that of a `where`. The copy of
/// `ShapeItem` pushes the number of the tuple inside `Shape` up to 3.
const COPIED_GRAMMAR: &str = r#"
    domain Shape = dot | line((length: Integer, bold: Boolean));
    domain ShapeItem = Integer;
    domain Point = (x: Integer, y: Integer);
    domain Pair = (Integer, Text);
    domain Nest = Nest*;
    function same(S: Shape, I: ShapeItem, P: Point, Q: Pair, N: Nest):
        (Shape, ShapeItem, Point, Pair, Nest) = (S, I, P, Q, N);
    nonterminal <all ^Shape ^ShapeItem ^Point ^Pair ^Nest>;
    <all ^S ^I ^P ^Q ^N> ::= "x"
        where (S, I, P, Q, N) = same(line((3, true)), 4, (5, 6), (7, "t"), [[]]);
"#;

/// This program was written for the first release, in which each copy was a type of its own.
const COPIED_PROGRAM: &str = r#"
    #![allow(deprecated)]

    mod built;
    use built::domains::Shape2::*;
    use built::domains::{self, Nest, Nest2, Pair2, Point2, ShapeItem2, ShapeItem3};

    fn main() {
        let input = neats_runtime::Source::new("input", "x");
        let (shape, item, point, pair, nest) = built::translate(&input).unwrap();
        let line: domains::Shape2 = Line(ShapeItem3 { length: 3, bold: true });
        let item: ShapeItem2 = item;
        let Nest(nest) = nest;
        let nest: Nest2 = nest;
        assert_ne!(line, Dot);
        assert_eq!(shape.to_string(), line.to_string());
        assert_eq!(point.to_string(), Point2 { x: 5, y: 6 }.to_string());
        assert_eq!(pair.to_string(), Pair2(7, "t".into()).to_string());
        print!("{line} {item} {}", nest.len());
    }
"#;

#[test]
fn a_program_may_use_the_numbered_names_of_types() {
    let output = output_of_program(COPIED_GRAMMAR, COPIED_PROGRAM);
    assert_eq!(output, "line((3, true)) 4 1");
}

#[test]
#[ignore = "compiles all dependencies again, and needs rustfmt and Clippy"]
fn crates_outside_the_checkout_build_and_run() {
    let scratch = folder(&[]);
    check_build_script(&scratch.path().join("outside"));
    check_whole_crate(&scratch.path().join("whole"));
}

/// A crate with a build script runs, and is built again when a file of its grammar changes.
fn check_build_script(package: &Path) {
    let manifest = format!(
        r#"[package]
        name = "outside"
        edition = "2024"
        [dependencies]
        neats-runtime.path = {:?}
        [build-dependencies]
        neats.path = {:?}"#,
        project("runtime"),
        project("")
    );
    let script = r#"
        fn main() -> Result<(), neats::Errors> { neats::Build::new("sums.eag").run().map(drop) }"#;
    let main = r#"
        mod sums { include!(concat!(env!("OUT_DIR"), "/sums.rs")); }
        fn main() {
            let input = neats_runtime::Source::new("input", "2+3");
            sums::translate(&input, |symbol| print!("{symbol:?} ")).unwrap();
        }"#;
    let base = r#"
        token <n ^Integer> = r"[0-9]+";
        <sum> ::= (one) <n ^N> | (more) <sum> "+" <n ^N>;"#;
    let sums = r#"
        use "base.eag";
        output o;
        terminal <push !Integer>;
        <sum> ::= (one) <push !N> | (more) <sum> <push !N> "add";"#;

    let write = |file: &str, text: &str| fs::write(package.join(file), text).unwrap();
    fs::create_dir_all(package.join("src")).unwrap();
    write("Cargo.toml", &manifest);
    write("build.rs", script);
    write("src/main.rs", main);
    write("sums.eag", sums);
    write("base.eag", base);
    let output = cargo(package, &["run"], "");
    assert_eq!(output, "Push(2) Push(3) Text(\"add\") ");

    let negating = base.replace("<n ^N> |", "<n ^M> where N = -M |");
    write("base.eag", &negating);
    let output = cargo(package, &["run"], "");
    assert_eq!(output, "Push(-2) Push(3) Text(\"add\") ");
}

/// What `--crate` writes satisfies rustfmt and Clippy, and translates a sample.
fn check_whole_crate(package: &Path) {
    let mut build = neats();
    build.args(["build", "languages/pascal/ir.eag"]);
    build.args(["--runtime-path", "runtime", "--name", "ir"]);
    run(build.arg("--crate").arg(package), "").success();
    cargo(package, &["fmt", "--check"], "");
    cargo(package, &["clippy", "--", "-Dwarnings"], "");

    let sample = project("languages/pascal/samples/gcd");
    let read = |suffix| fs::read_to_string(sample.with_extension(suffix)).unwrap();
    let output = cargo(package, &["run", "--bin", "ir"], &read("pas"));
    assert_eq!(output, read("out"));
}

/// Runs Cargo offline, with the project's versions of all dependencies, and returns its output.
fn cargo(package: &Path, arguments: &[&str], input: &str) -> String {
    if !package.join("Cargo.lock").exists() {
        fs::copy(project("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    }
    let target = concat!(env!("CARGO_TARGET_TMPDIR"), "/outside");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.env("CARGO_TARGET_DIR", target);
    cargo.env("CARGO_PROFILE_DEV_DEBUG", "false");
    cargo.env("CARGO_NET_OFFLINE", "true");
    run(cargo.current_dir(package).args(arguments), input).success()
}
