//! Expressions that use every operation of the notation, for the exports to evaluate.

/// The declarations that the expressions refer to.
pub const DECLARATIONS: &str = "
    domain Type = boolean | integer | array(Integer, Type);
    domain Entry = (depth: Integer, kind: Type);
    function entry(): Entry = (2, array(3, boolean));
    function twice(F: fn(Integer): Integer): fn(Integer): Integer = fn(X) => F(F(X));
    function squares(A: Integer, B: Integer): Integer -> Integer =
        if A > B then [] else [A -> A * A] union squares(A + 1, B);";

const DEFINED: &str = r#"
    [7 / 2, -7 / 2, 7 % 3, -7 % 3, 7 % -3, min(2, -3), max(2, -3), abs(-4), - -5,
        3 - -1, 1 - (2 - 3), -(1 + 2)]
    [-9223372036854775807 - 1, (-9223372036854775807 - 1) % -1, 9223372036854775806 + 1]
    [(1 < 2), (2 <= 2), (1 > 2), (1 >= 2), (0.1 < 0.2), 1 != 1, not(true), 0.5 + 0.25 == 0.75]
    [real(2), real(9007199254740993), 1.0 / 3.0, 4.0 / 2.0, 5.5 % 2.0, -5.5 % 2.0,
        -4.0 % 2.0, 1.0e300 % 7.0, 0.1 + 0.2]
    [-0.0, 0.0 * -1.0, 1.0e15, 1.0e16, 1.5e21, 123456789012345680.0, 1.0e23, 0.001,
        1.0e-5, -1.25e-7, 5.0e-324, 100.0]
    [min(0.0, -0.0), max(-0.0, 0.0), abs(-0.0), -0.0 % 1.0, 4.0 % -2.0, 0.0 - -0.0, -(-0.0)]
    (-0.0 == 0.0, (-0.0 < 0.0), [0.0 -> 1] has -0.0, [[-0.0]] has [0.0],
        match -0.0 { 0.0 => 1, _ => 2 }, match 0.0 { -0.0 => 1, _ => 2 })
    [pow(2.0, -2), pow(-2.0, 3), pow(-2.0, 2), pow(0.0, 0), pow(1.0, 9),
        pow(1.1, 37), pow(10.0, -400), pow(-0.5, 2001)]
    [min(1.5, 0.5), max(1.5, 0.5), abs(-0.5), 1.0e-200 * 1.0e-200]
    [false && 1 / 0 == 1, true || undefined(), (true || false) && false,
        if true then false else undefined()]
    (name("a" ++ "b") == 'ab', 'A', length("añb€𝄞"), code("𝄞"), character(8364),
        slice("añb€", 1, 3), spelling('Ab'))
    [parse_integer("-ff", 16), parse_integer("+Z", 36), parse_integer("-9223372036854775808", 10)]
    [join(["a", "b"], ", "), join([], "-"), replace("aaa.b", "aa", "$1"),
        replace("d", "", "x"), replace("12", "1", "")]
    (entry(), entry().kind, [integer, array(1, boolean)] has array(1, boolean), twice(fn(X) => X))
    (['y' -> 2, 'x' -> 1, 'Z' -> 0, 'é' -> 3, 'xa' -> 4],
        ["𝄞" -> 1, "\u{ff5e}" -> 2, "" -> 3], [true -> 1, false -> 0])
    (keys([10 -> 1, -1 -> 2, 2 -> 3]), values([1.5 -> 1, -1.0 -> 2]),
        [(2, "a") -> 1, (1, "b") -> 2, (1, "a") -> 3])
    ([array(2, boolean) -> 1, integer -> 2, array(1, integer) -> 3, boolean -> 4],
        [[2] -> 1, [1, 5] -> 2, [] -> 3, [1] -> 4])
    [[1 -> 1, 2 -> 2] \ [2 -> 0], [2 -> 0] \ [1 -> 1, 2 -> 2], [1 -> 1] union [] union [0 -> 0]]
    ([[1 -> 2, 3 -> 4] -> "a", [1 -> 3] -> "b", [] -> "c"],
        [[1 -> 2, 3 -> 4] -> "a"][[3 -> 4, 1 -> 2]])
    [squares(1, 40) == squares(21, 40) union squares(1, 20),
        squares(1, 3) == squares(2, 4), [squares(1, 4)] has squares(3, 4) \ squares(1, 2)]
    (squares(1, 30), length(squares(1, 300)), squares(1, 300)[123],
        squares(1, 3) has 4, [1 -> false] has 1)
    (0 :: [1] ++ [2, 3], reverse([1, 2, 3]), [4, 5][1], length([[], [1]]),
        [1] == 1 :: [], [1] == [1, 1], [false][0])
    [match (1, 1) { (X, X) => "same", _ => "different" },
        match (1, 2) { (X, X) => "same", _ => "different" }]
    [match [1, 2] { [] => 0, [_] => 1, [_, -2] => 2, _ :: R => R[0] + 10 },
        match squares(1, 0) { [] => 1, _ => 0 }]
    match ("a", 'b', 1.5, false) { ("a", 'c', _, _) => 1, ("a", 'b', 1.5, true) => 2,
        (_, _, 1.5, false) => 3 }
    (twice(twice(fn(X) => X * 2))(1),
        let K = 5 in let ADD = fn(X) => fn(Y) => X + Y + K in ADD(1)(2), (fn() => 1)())
    (entry() with (depth: (entry() with (depth: 5)).depth + 1),
        (fn((A, B), [C], _) => A * B + C)((2, 3), [4], 0))
    match entry().kind { boolean | integer => 0,
        array(N, boolean) | array(N, integer) => N, _ => -1 }
    let X = 1 in let F = fn(Y) => X + Y in let X = 10 in F(X)"#;

const UNDEFINED: &str = r#"
    undefined()
    undefined("why")
    ['x' -> 1]['y']
    [1 -> 1] union [1 -> 2]
    [1 -> 1, 0 + 1 -> 2]
    [1, 2][2]
    [1, 2][-1]
    slice("ab", 1, 3)
    slice("ab", 2, 1)
    slice("ab", -1, 1)
    1 / (1 - 1)
    1 % 0
    1.0 / 0.0
    1.0 % 0.0
    match entry().kind { boolean => 1 }
    let [X] = [1, 2] in X
    parse_integer("12", 2)
    parse_integer("1", 99)
    parse_integer("-", 10)
    parse_integer("", 10)
    parse_integer("1_0", 10)
    parse_integer("9223372036854775808", 10)
    code("ab")
    character(55296)
    character(1114112)
    twice(fn(X) => 10 / X)(20)"#;

/// The expressions that have a value.
pub fn defined() -> Vec<String> {
    // A raw string has no escapes, and this character is easily mistaken for `~`.
    split(&DEFINED.replace("\\u{ff5e}", "\u{ff5e}"))
}

/// The expressions that have no value.
pub fn undefined() -> Vec<String> {
    split(UNDEFINED)
}

/// A list has one expression on each line, but a line that is indented twice continues the last.
fn split(list: &str) -> Vec<String> {
    let unwrapped = list.trim().replace("\n        ", " ");
    unwrapped.lines().map(|line| line.trim().into()).collect()
}
