//! What Rust programs see of a built translator.

use std::fs;
use std::process::Command;

use super::compile;
use crate::support::{folder, neats, project, run};

const AWKWARD: &str = r#"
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
    terminal <type !Self>, <Self !Option>, <match !Value>, <a b !Name>, <a-b !Run>, <ab>, <text !Text>, <2nd>;
    <struct> ::= (only) <type !type(super(N), (sizeOf, "*/ \"\\", 0.5, true))> <Self !(été, "", 1.0, false)>
                       <match !M> <a b !W> <a-b !N> <ab> <text !clone()> <2nd> "\"); panic!(\"{{}}\n";
"#;

const USER: &str = r#"
    mod awkward;
    use awkward::{Host, Symbol, domains};
    use neats_runtime::Source;

    struct Mine;

    impl Host for Mine {
        fn r#type(&mut self, one: domains::Self_, other: domains::Option) -> Result<domains::Self_, String> {
            assert_eq!((other.r#type, &*other.self_, other.r#box), (domains::Self_::SizeOf2, "*/ \"\\", 0.5));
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
        let inner = domains::ValueItem { inner: [domains::Symbol(1, 2, 3, 4, 5)].into(), more: true };
        let map: domains::Value = [("k".into(), (6, inner))].into_iter().collect();
        let (input, mut symbols) = (Source::new("input", "word 200000"), Vec::new());
        let (list, nested) = awkward::translate(&input, 7, map.clone(), &mut Mine, |it| symbols.push(it)).unwrap();
        assert!(matches!(&list, domains::String::Cons(name, rest) if &**name == "x" && **rest != list));
        assert_eq!((list.to_string().len(), nested.to_string()), (200_000 * 9 + 3, "[[], [[]]]".into()));
        assert_eq!(symbols[2..5], [Symbol::Match(map.clone()), Symbol::AB("word".into()), Symbol::AB2(7)]);
        let text = awkward::translate_to_string(&input, 7, map.clone(), &mut Mine).unwrap();
        assert_eq!(text, symbols.iter().map(|symbol| format!("{symbol}\n")).collect::<String>());
        let errors = awkward::translate(&input, 0, map, &mut Mine, |_| unreachable!()).unwrap_err();
        print!("{text}{}", errors[0].code);
    }
"#;

#[test]
fn domains_are_types_whatever_their_names() {
    let scratch = folder(&[("awkward.eag", AWKWARD), ("main.rs", USER)]);
    let built = run(
        neats()
            .current_dir(&scratch)
            .args(["build", "awkward.eag", "-o", "awkward.rs"]),
        "",
    );
    assert!(!built.stderr.contains("W0601"));
    built.success();
    let printed = run(
        &mut Command::new(compile(&scratch.path().join("main.rs"))),
        "",
    )
    .success();
    let expected = "type super(8)\nSelf (été, , 1.0, false)\nmatch [k -> (6, ([(1, 2, 3, 4, 5)], true))]\n\
                    a b word\na-b 7\nab\ntext copy\n2nd\n\"); panic!(\"{}\n\nE1115";
    assert_eq!(printed, expected);
}

#[test]
#[ignore = "compiles all dependencies again, and needs rustfmt and Clippy"]
fn crates_outside_the_checkout_build_and_run() {
    let manifest = format!(
        "[package]\nname = \"outside\"\nedition = \"2024\"\n[dependencies]\nneats-runtime.path = {:?}\n\
         [build-dependencies]\nneats.path = {:?}\n",
        project("runtime"),
        project("")
    );
    let main = r#"
        mod sums { include!(concat!(env!("OUT_DIR"), "/sums.rs")); }
        fn main() {
            let input = neats_runtime::Source::new("input", "2+3");
            sums::translate(&input, |symbol| print!("{symbol:?} ")).unwrap();
        }"#;
    let base =
        r#"token <n ^Integer> = r"[0-9]+"; <sum> ::= (one) <n ^N> | (more) <sum> "+" <n ^N>;"#;
    let sums = r#"use "base.eag"; output o; terminal <push !Integer>;
                  <sum> ::= (one) <push !N> | (more) <sum> <push !N> "add";"#;
    let script = r#"fn main() -> Result<(), neats::Errors> { neats::Build::new("sums.eag").run().map(drop) }"#;
    let files = [
        ("Cargo.toml", &*manifest),
        ("build.rs", script),
        ("src/main.rs", main),
        ("sums.eag", sums),
        ("base.eag", base),
    ];
    let scratch = folder(&files);
    let cargo = |folder: &str, arguments: &[&str], input: &str| {
        let (mut cargo, folder) = (Command::new(env!("CARGO")), scratch.path().join(folder));
        if !folder.join("Cargo.lock").exists() {
            fs::copy(project("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        }
        cargo.env(
            "CARGO_TARGET_DIR",
            concat!(env!("CARGO_TARGET_TMPDIR"), "/outside"),
        );
        cargo
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("CARGO_NET_OFFLINE", "true");
        run(cargo.current_dir(folder).args(arguments), input).success()
    };
    assert_eq!(cargo("", &["run"], ""), "Push(2) Push(3) Text(\"add\") ");
    fs::write(
        scratch.path().join("base.eag"),
        base.replace("<n ^N> |", "<n ^M> where N = -M |"),
    )
    .unwrap();
    assert_eq!(cargo("", &["run"], ""), "Push(-2) Push(3) Text(\"add\") ");

    let arguments = [
        "build",
        "languages/pascal/ir.eag",
        "--runtime-path",
        "runtime",
        "--name",
        "ir",
        "--crate",
    ];
    run(
        neats().args(arguments).arg(scratch.path().join("whole")),
        "",
    )
    .success();
    cargo("whole", &["fmt", "--check"], "");
    cargo("whole", &["clippy", "--", "-Dwarnings"], "");
    let sample = |suffix| {
        fs::read_to_string(project("languages/pascal/samples/gcd").with_extension(suffix)).unwrap()
    };
    assert_eq!(
        cargo("whole", &["run", "--bin", "ir"], &sample("pas")),
        sample("out")
    );
}
