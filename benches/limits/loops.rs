//! Endless loops, one for each kind of work. `runtime/values/heap/cost.rs` is tuned by them.

use super::TREE;

/// A loop that counts its rounds in `N`, and makes a new value of `X` in each.
pub struct Loop {
    pub name: &'static str,
    pub code: &'static str,
    form: Form,
    /// The domain of `X`, its first value, and the expression for its next one.
    state: [&'static str; 3],
}

enum Form {
    /// A declared function calls itself last.
    Function,
    /// A `fn` calls itself last.
    Closure,
    /// A declared function and a `fn` call each other last.
    Mixed,
    /// A predicate calls itself, and so goes ever deeper.
    Predicate,
}

/// The functions that the loops may call.
const LIBRARY: &str = "
    function doubled(N: Integer, T: Text): Text = if N == 0 then T else doubled(N - 1, T ++ T);
    function fibonacci(N: Integer): Integer =
        if N < 2 then N else fibonacci(N - 1) + fibonacci(N - 2);";

impl Loop {
    pub fn grammar(&self) -> String {
        let [domain, first, next] = self.state;
        let function = "function f(N: Integer, X: State): State";
        let rest = match self.form {
            Form::Function => format!("<empty>; {function} = f(N + 1, {next});"),
            Form::Mixed => format!("<empty>; {function} = (fn(M) => f(M, {next}))(N + 1);"),
            Form::Closure => format!("<empty> where F = fn(N, X: State) => F(N + 1, {next});"),
            Form::Predicate => format!(
                "<on !0 !{first} ^Y>; nonterminal <on !Integer !State ^State>;
                 <on !N !X ^Y> ::= <on !N + 1 !({next}) ^Y>;"
            ),
        };
        let result = match self.form {
            Form::Function | Form::Mixed => format!("f(0, {first})"),
            Form::Closure => format!("F(0, {first})"),
            Form::Predicate => "Y".into(),
        };
        format!(
            "{TREE} {LIBRARY} domain State = {domain};
             nonterminal <top ^State>; <top ^{result}> ::= {rest}"
        )
    }
}

pub const LOOPS: &[Loop] = &[
    Loop {
        name: "Through a `fn`",
        code: "E1202",
        form: Form::Closure,
        state: ["Integer", "0", "X"],
    },
    Loop {
        name: "Arithmetic, through a `fn`",
        code: "E1202",
        form: Form::Closure,
        state: ["Integer", "1", "(X * 31 + N) % 1009"],
    },
    Loop {
        name: "Growing a map, through a `fn`",
        code: "E1202",
        form: Form::Closure,
        state: ["Integer -> Integer", "[]", r"X \ [N -> N]"],
    },
    Loop {
        name: "Through a function and a `fn`",
        code: "E1202",
        form: Form::Mixed,
        state: ["Integer", "0", "X"],
    },
    Loop {
        name: "Growing a map",
        code: "E1201",
        form: Form::Function,
        state: ["Integer -> Integer", "[]", r"X \ [N -> N]"],
    },
    Loop {
        name: "Growing a map by `union`",
        code: "E1201",
        form: Form::Function,
        state: ["Integer -> Integer", "[]", "X union [N -> N]"],
    },
    Loop {
        name: "Growing a map at scattered keys",
        code: "E1201",
        form: Form::Function,
        state: [
            "Integer -> Integer",
            "[]",
            r"X \ [N * 2654435761 % 4294967291 -> N]",
        ],
    },
    Loop {
        name: "Growing a map of texts",
        code: "E1201",
        form: Form::Function,
        state: ["Text -> Integer", "[]", r#"X \ ["key{N}" -> N]"#],
    },
    Loop {
        name: "Growing a map of names",
        code: "E1201",
        form: Form::Function,
        state: ["Name -> Integer", "[]", r#"X \ [name("key{N}") -> N]"#],
    },
    Loop {
        name: "Growing a map of tuples",
        code: "E1201",
        form: Form::Function,
        state: ["(Integer, Integer) -> Integer", "[]", r"X \ [(N, N) -> N]"],
    },
    Loop {
        name: "Overriding a map with its extension",
        code: "E1201",
        form: Form::Function,
        state: ["Integer -> Integer", "[]", r"X \ (X \ [N -> N])"],
    },
    Loop {
        name: "Changing a small map",
        code: "E1201",
        form: Form::Function,
        state: ["Integer -> Integer", "[]", r"X \ [N % 100 -> N]"],
    },
    Loop {
        name: "Changing a large map",
        code: "E1201",
        form: Form::Function,
        state: ["Integer -> Integer", "[]", r"X \ [N * 7919 % 1000003 -> N]"],
    },
    Loop {
        name: "Listing the keys of a map",
        code: "E1201",
        form: Form::Function,
        state: ["Integer -> Integer", "[]", r"X \ [length(keys(X)) -> N]"],
    },
    Loop {
        name: "Comparing maps",
        code: "E1201",
        form: Form::Function,
        state: [
            "Integer -> Integer",
            "[]",
            r"if X \ [0 -> N] == X \ [0 -> N + 0] then X \ [N -> N] else X",
        ],
    },
    Loop {
        name: "Making names",
        code: "E1203",
        form: Form::Function,
        state: ["Name", "'a'", r#"name("v{N}")"#],
    },
    Loop {
        name: "Lengthening a name",
        code: "E1203",
        form: Form::Function,
        state: ["Name", "'a'", r#"name("{X}_")"#],
    },
    Loop {
        name: "Making one name again",
        code: "E1201",
        form: Form::Function,
        state: ["Name", "'a'", r#"name("v{N % 10}")"#],
    },
    Loop {
        name: "Sorting long names",
        code: "E1201",
        form: Form::Function,
        state: [
            "Name -> Integer",
            r#"[name(doubled(20, "a")) -> 1, name(doubled(20, "a") ++ "b") -> 2]"#,
            "if values(X) == [] then [] else X",
        ],
    },
    Loop {
        name: "Growing a text",
        code: "E1203",
        form: Form::Function,
        state: ["Text", r#""""#, r#"X ++ "é""#],
    },
    Loop {
        name: "Rotating a text",
        code: "E1201",
        form: Form::Function,
        state: [
            "Text",
            r#"doubled(16, "aé")"#,
            "slice(X, 1, length(X)) ++ slice(X, 0, 1)",
        ],
    },
    Loop {
        name: "Replacing in a text",
        code: "E1201",
        form: Form::Function,
        state: ["Text", r#"doubled(10, "ab ")"#, r#"replace(X, "b", "b")"#],
    },
    Loop {
        name: "Comparing texts",
        code: "E1201",
        form: Form::Function,
        state: [
            "Text",
            r#"doubled(20, "ab")"#,
            r#"if X ++ "a" == "a" ++ X || X ++ "a" == X ++ "b" then "" else X"#,
        ],
    },
    Loop {
        name: "Printing reals",
        code: "E1201",
        form: Form::Function,
        state: ["Text", r#""""#, "text(real(N) / 7.0)"],
    },
    Loop {
        name: "Printing and parsing integers",
        code: "E1201",
        form: Form::Function,
        state: ["Integer", "0", "parse_integer(text(N), 10)"],
    },
    Loop {
        name: "Growing a sequence",
        code: "E1203",
        form: Form::Function,
        state: ["Integer*", "[]", "X ++ [N]"],
    },
    Loop {
        name: "Rotating a sequence",
        code: "E1201",
        form: Form::Function,
        state: [
            "Integer*",
            "[1, 2, 3, 4, 5, 6]",
            "match X { A :: REST => REST ++ [A] }",
        ],
    },
    Loop {
        name: "Searching a sequence",
        code: "E1201",
        form: Form::Function,
        state: ["Integer*", "[]", "if X has N then X else N :: X"],
    },
    Loop {
        name: "Reversing a sequence",
        code: "E1201",
        form: Form::Function,
        state: ["Integer*", "[]", "N :: reverse(X)"],
    },
    Loop {
        name: "Joining texts",
        code: "E1201",
        form: Form::Function,
        state: ["Text*", "[]", r#"slice(join(X, ",") ++ "a", 0, 1) :: X"#],
    },
    Loop {
        name: "Comparing trees",
        code: "E1201",
        form: Form::Function,
        state: ["Integer", "0", "if full(12) == full(12 + X) then 0 else 1"],
    },
    Loop {
        name: "Calling a recursive function",
        code: "E1201",
        form: Form::Function,
        state: ["Integer", "0", "fibonacci(20 + X % 2)"],
    },
    Loop {
        name: "Growing a map, through a predicate",
        code: "E1203",
        form: Form::Predicate,
        state: ["Integer -> Integer", "[]", r"X \ [N -> N]"],
    },
    Loop {
        name: "Calling a function, through a predicate",
        code: "E1202",
        form: Form::Predicate,
        state: ["Integer", "0", "fibonacci(20 + X % 2)"],
    },
];
