% Integers, reals, texts, sequences and constructors are Prolog's own numbers, strings, lists and terms. The
% other values are name(Text), tuple(Field, ...), map(Size, Assoc) and closure(Parameters, Body, Locals).
% A name that `ignore case` has changed is name(Text, Spelling).

%!  built_in(+Operation, -Value) is semidet.
%
%   Fails if there is no such operation. The operands are values.

built_in(A + B, Value) :- arithmetic(A + B, Value).
built_in(A - B, Value) :- arithmetic(A - B, Value).
built_in(A * B, Value) :- arithmetic(A * B, Value).
built_in(A / B, Value) :-
    (   B =:= 0 -> Value = undefined
    ;   integer(A) -> arithmetic(A // B, Value)
    ;   arithmetic(A / B, Value)
    ).
built_in(A rem B, Value) :-
    (   B =:= 0 -> Value = undefined
    ;   integer(A) -> Value is A rem B
    ;   Value is copysign(float(rational(A) - rational(B) * truncate(rational(A) rdiv rational(B))), A)
    ).
built_in(-A, Value) :- arithmetic(-A, Value).
built_in(abs(A), Value) :- arithmetic(abs(A), Value).
built_in(min(A, B), Value) :- Value is min(A, B).
built_in(max(A, B), Value) :- Value is max(A, B).
built_in(real(A), Value) :- format(codes(Digits), "~d.0", [A]), number_codes(Value, Digits).
built_in(pow(A, B), Value) :- built_in(real(B), Exponent), arithmetic(float(A ** Exponent), Value).
built_in(A < B, Truth) :- truth_of(A < B, Truth).
built_in(A =< B, Truth) :- truth_of(A =< B, Truth).
built_in(A > B, Truth) :- truth_of(A > B, Truth).
built_in(A >= B, Truth) :- truth_of(A >= B, Truth).
built_in(A == B, Truth) :- truth_of(same_value(A, B), Truth).
built_in(A \== B, Truth) :- truth_of(\+ same_value(A, B), Truth).
built_in(not(A), Truth) :- truth_of(A == false, Truth).
built_in(defined(_), true).
built_in(undefined(_Message), undefined).
built_in(nth(N, Tuple), Field) :- arg(N, Tuple, Field).
built_in(nth(N, _Name, Tuple), Field) :- arg(N, Tuple, Field).

built_in(spelling(Name), Spelling) :- ( Name = name(Spelling) -> true ; Name = name(_, Spelling) ).
built_in(folded_name(Text), name(Spelling)) :-
    string_chars(Text, Characters),
    mark_final_sigmas(Characters, ' ', Marked),
    foldl(change_case(to_lower_case), Marked, Lower, []),
    foldl(change_case(to_folded_case), Lower, Folded, []),
    atom_chars(Key, Folded),
    (   first_spelling(Key, First)
    ->  Spelling = First
    ;   string_chars(New, Lower), assertz(first_spelling(Key, New)), Spelling = New
    ).
built_in(text(Values), Text) :-
    foldl(printed, Values, Pieces, []),
    atomics_to_string(Pieces, Text).
built_in(terminal(Name, Values), Text) :-
    phrase(each_after(Values, " "), Pieces),
    atomics_to_string([Name|Pieces], Text).
built_in(slice(Text, From, To), Slice) :-
    Count is To - From,
    string_length(Text, Length),
    ( 0 =< From, From =< To, To =< Length -> sub_string(Text, From, Count, _, Slice) ; Slice = undefined ).
built_in(join(Texts, Separator), Text) :-
    phrase(separated(Texts, Separator), Pieces),
    atomics_to_string(Pieces, Text).
built_in(replace(Text, Old, New), Replaced) :-
    (   Old == ""
    ->  Replaced = Text
    ;   atomic_list_concat(Pieces, Old, Text),
        atomic_list_concat(Pieces, New, Atom),
        atom_string(Atom, Replaced)
    ).
built_in(code(Text), Code) :-
    ( string_codes(Text, [Only]) -> Code = Only ; Code = undefined ).
built_in(character(Code), Text) :-
    (   between(0, 0x10FFFF, Code), \+ between(0xD800, 0xDFFF, Code)
    ->  string_codes(Text, [Code])
    ;   Text = undefined
    ).
built_in(parse_integer(Text, Base), Value) :-
    string_codes(Text, Codes),
    (   Codes = [0'-|Digits] -> Sign = -1
    ;   Codes = [0'+|Digits] -> Sign = 1
    ;   Digits = Codes, Sign = 1
    ),
    (   between(2, 36, Base),
        Digits \== [],
        foldl(add_digit(Base), Digits, 0, Size),
        Integer is Sign * Size,
        has_64_bits(Integer)
    ->  Value = Integer
    ;   Value = undefined
    ).

built_in(A ++ B, Both) :- ( string(A) -> string_concat(A, B, Both) ; append(A, B, Both) ).
built_in(reverse(Sequence), Reversed) :- reverse(Sequence, Reversed).
built_in(length(Whole), Length) :-
    (   Whole = map(Length, _) -> true
    ;   string(Whole) -> string_length(Whole, Length)
    ;   length(Whole, Length)
    ).
built_in(lookup(Whole, Key), Value) :-
    (   Whole = map(_, Assoc)
    ->  order_key(Key, Order),
        ( get_assoc(Order, Assoc, (_ -> Found)) -> Value = Found ; Value = undefined )
    ;   Key >= 0, nth0(Key, Whole, Found)
    ->  Value = Found
    ;   Value = undefined
    ).
built_in(Whole has Key, Truth) :-
    (   Whole = map(_, _)
    ->  truth_of((built_in(lookup(Whole, Key), Found), Found \== undefined), Truth)
    ;   truth_of((member(Element, Whole), same_value(Element, Key)), Truth)
    ).

built_in(map(Entries), Map) :-
    empty_assoc(Empty),
    foldl(put_entry(replacing), Entries, map(0, Empty), All),
    length(Entries, Size),
    ( All = map(Size, _) -> Map = All ; Map = undefined ).
built_in(A \ B, Map) :-
    A = map(SizeA, _),
    B = map(SizeB, _),
    (   SizeA < SizeB
    ->  entries_of(A, Entries), foldl(put_entry(keeping), Entries, B, Map)
    ;   entries_of(B, Entries), foldl(put_entry(replacing), Entries, A, Map)
    ).
built_in(A union B, Map) :-
    built_in(A \ B, Both),
    maplist(arg(1), [A, B, Both], [SizeA, SizeB, Size]),
    ( Size =:= SizeA + SizeB -> Map = Both ; Map = undefined ).
built_in(keys(Map), Keys) :- entries_of(Map, Entries), maplist(arg(1), Entries, Keys).
built_in(values(Map), Values) :- entries_of(Map, Entries), maplist(arg(2), Entries, Values).

truth_of(Goal, Truth) :- ( call(Goal) -> Truth = true ; Truth = false ).

arithmetic(Expression, Value) :-
    (   catch(Result is Expression, error(evaluation_error(_), _), fail),
        ( integer(Result) -> has_64_bits(Result) ; abs(Result) < inf )
    ->  Value = Result
    ;   throw(rejected("arithmetic overflow", []))
    ).

has_64_bits(Integer) :- -0x8000000000000000 =< Integer, Integer =< 0x7FFFFFFFFFFFFFFF.

add_digit(Base, Code, Before, After) :-
    (   between(0'0, 0'9, Code) -> Digit is Code - 0'0
    ;   between(0'a, 0'z, Code) -> Digit is Code - 0'a + 10
    ;   between(0'A, 0'Z, Code) -> Digit is Code - 0'A + 10
    ),
    Digit < Base,
    After is Before * Base + Digit.

% Under `ignore case`, tables further down give each character's lower case, and the folding of that. Names
% with the same folding are one name, which is spelled as the first of them in lower case.
:- dynamic case_entry/3, first_spelling/2.

add_cases(Table, Words) :-
    split_string(Words, " ", "", Entries),
    forall((member(Entry, Entries), string_chars(Entry, [Character|Changed])),
           assertz(case_entry(Character, Table, Changed))).

change_case(Table, Character, Characters, Rest) :-
    ( case_entry(Character, Table, Changed) -> append(Changed, Rest, Characters) ; Characters = [Character|Rest] ).

% At the end of a word, the capital sigma has another lower case.
mark_final_sigmas([], _, []).
mark_final_sigmas([Character|Rest], Before, [Marked|Later]) :-
    (   Character == '\u03A3', has_case(Before), \+ (Rest = [After|_], has_case(After))
    ->  Marked = '\u03C2'
    ;   Marked = Character
    ),
    mark_final_sigmas(Rest, Character, Later).

has_case(Character) :- ( case_entry(Character, _, _) -> true ; once(case_entry(_, _, [Character])) ).

% Maps, equality and order

put_entry(How, (Key -> Value), map(Size, Assoc), Map) :-
    order_key(Key, Order),
    ( get_assoc(Order, Assoc, _) -> Larger = Size ; Larger is Size + 1 ),
    (   How-Larger == keeping-Size
    ->  Map = map(Size, Assoc)
    ;   put_assoc(Order, Assoc, (Key -> Value), More),
        Map = map(Larger, More)
    ).

entries_of(map(_, Assoc), Entries) :- assoc_to_values(Assoc, Entries).

% A term that has its place in the standard order where the value has it among the keys of a map.
order_key(Value, Order) :-
    (   Value = map(_, _)
    ->  entries_of(Value, Entries),
        order_key(Entries, Order)
    ;   Value = name(Text, _)
    ->  Order = name(Text)
    ;   callable(Value), Value =.. [Functor|Parts], constructor(Functor, Rank, _)
    ->  order_key([Rank|Parts], Order)
    ;   compound(Value)
    ->  mapargs(order_key, Value, Order)
    ;   float(Value)
    ->  Order is Value + 0.0
    ;   Order = Value
    ).

same_value(A, B) :-
    (   same_term(A, B)
    ->  true
    ;   A = map(Size, _)
    ->  B = map(Size, _),
        entries_of(A, EntriesA),
        entries_of(B, EntriesB),
        same_value(EntriesA, EntriesB)
    ;   ( A = name(_, _) ; B = name(_, _) )
    ->  arg(1, A, Text),
        arg(1, B, Text)
    ;   compound(A)
    ->  compound(B),
        compound_name_arguments(A, Functor, PartsA),
        compound_name_arguments(B, Functor, PartsB),
        maplist(same_value, PartsA, PartsB)
    ;   float(A)
    ->  A =:= B
    ;   A == B
    ).

% Printing

%!  print_output(+Output, +Separator) is det.
%
%   An output is a list of texts and other outputs.

print_output(Output, Separator) :-
    set_stream(user_output, encoding(utf8)),
    flatten(Output, Symbols),
    forall(member(Symbol, Symbols), (write(Symbol), write(Separator))).

print_attributes(Values) :-
    findall(Text, (member(Value, Values), built_in(text([Value]), Text)), Texts),
    print_output(Texts, "\n").

printed(Real) --> { float(Real) }, !, printed_real(Real).
printed(name(Text)) --> !, [Text].
printed(name(Text, _)) --> !, [Text].
printed(closure(_, _, _)) --> !, ["fn"].
printed(map(Size, Assoc)) --> !, { entries_of(map(Size, Assoc), Entries) }, printed(Entries).
printed((Key -> Value)) --> !, printed(Key), [" -> "], printed(Value).
printed(Sequence) --> { is_list(Sequence) }, !, ["["], separated(Sequence, ", "), ["]"].
printed(Value) -->
    { callable(Value), Value =.. [Functor|Parts] },
    { Functor == tuple -> Spelling = "" ; constructor(Functor, _, Spelling) },
    !,
    [Spelling],
    ( { Parts == [] } -> [] ; ["("], separated(Parts, ", "), [")"] ).
printed(Atomic) --> [Atomic].

separated([], _) --> [].
separated([Value|Values], Separator) --> printed(Value), each_after(Values, Separator).

each_after([], _) --> [].
each_after([Value|Values], Separator) --> [Separator], printed(Value), each_after(Values, Separator).

% The shortest digits that read back as the number, with a point and without an exponent.
printed_real(Real) --> { copysign(1.0, Real) < 0 }, !, ["-"], { Size is -Real }, printed_real(Size).
printed_real(Real) -->
    { format(string(Shortest), "~w", [Real]), split_string(Shortest, ".e", "+", Pieces) },
    (   { Pieces = [First, Fraction, Power] }
    ->  { number_string(Exponent, Power),
          ( Fraction == "0" -> Digits = First ; string_concat(First, Fraction, Digits) ),
          string_length(Digits, Count),
          Point is Exponent + 1 },
        shifted(Digits, Count, Point)
    ;   [Shortest]
    ).

shifted(Digits, _, Point) --> { Point =< 0 }, !, ["0."], zeros(-Point), [Digits].
shifted(Digits, Count, Point) --> { Point >= Count }, !, [Digits], zeros(Point - Count), [".0"].
shifted(Digits, _, Point) -->
    { sub_string(Digits, 0, Point, _, Whole), sub_string(Digits, Point, _, 0, Fraction) },
    [Whole, ".", Fraction].

zeros(Expression) --> { Count is Expression, format(string(Zeros), "~*c", [Count, 0'0]) }, [Zeros].
