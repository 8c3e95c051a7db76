% The clauses of the rules only set up coroutines and note constraints; they never fail. Nor does computing
% a value: one that has no result is `undefined`. Backtracking would throw away attributes already computed.

%!  evaluate(+Goal) is semidet.
%
%   Calls the clause of a nonterminal, tests the constraints and computes the attributes. If the tree is
%   rejected, says why and fails.

evaluate(Goal) :-
    catch(evaluate_or_throw(Goal), Ball, (complain(Ball), fail)).

evaluate_or_throw(Goal) :-
    gather(Goal, Constraints),
    maplist(insist, Constraints),
    Goal =.. [_, _|Attributes],
    need_all(Attributes, Truth),
    ( Truth == true -> true ; throw(rejected("an attribute or the output is undefined", [])) ).

insist(Line-Test) :-
    call(Test, Truth),
    (   Truth == true
    ->  true
    ;   throw(rejected("a constraint does not hold in the clause at line ~d", [Line]))
    ).

complain(rejected(Format, Details)) :- !,
    format(user_error, "The input is rejected: ~@.~n", [format(Format, Details)]).
complain(error(resource_error(_), _)) :- !,
    complain(rejected("a recursion is too deep", [])).
complain(Other) :-
    throw(Other).

% Coroutines

% The goal stays frozen until the attribute is needed, so values may flow in any direction.
suspend(Attribute, Goal) :-
    put_attr(Attribute, awaited, Needed),
    freeze(Needed, resume(Attribute, Goal)).

resume(Attribute, Goal) :-
    call(Goal, Value),
    del_attr(Attribute, awaited),
    Attribute = Value.

need(Attribute) :- nonvar(Attribute), !.
need(Attribute) :- get_attr(Attribute, awaited, Needed), var(Needed), !, Needed = true.
need(_) :- throw(rejected("a value is needed to compute itself", [])).

need_all([], true).
need_all([Attribute|Rest], Truth) :-
    need(Attribute),
    ( Attribute == undefined -> Truth = false ; need_all(Rest, Truth) ).

take_apart($(X), Whole) :- !, X = Whole.
take_apart(same(_), _) :- !.
take_apart(Pattern, Whole) :-
    compound(Pattern),
    !,
    compound_name_arguments(Pattern, Functor, Patterns),
    foldl(take_part(Whole, Functor), Patterns, 1, _).
take_apart(_, _).

take_part(Whole, Functor, Pattern, N, Next) :-
    suspend(Part, part_of(Whole, Functor, N)),
    take_apart(Pattern, Part),
    Next is N + 1.

part_of(Whole, Functor, N, Part) :-
    need(Whole),
    ( compound(Whole), compound_name_arity(Whole, Functor, _) -> arg(N, Whole, Part) ; Part = undefined ).

% Constraints. Each is a goal that gives true, false or undefined.

:- nb_setval(constraints, []).

constrain(Line, Test) :-
    b_getval(constraints, Earlier),
    b_setval(constraints, [Line-Test|Earlier]).

% Calls a goal, and gives the constraints that it notes.
gather(Goal, Constraints) :-
    b_getval(constraints, Outer),
    b_setval(constraints, []),
    call(Goal),
    b_getval(constraints, Reversed),
    b_setval(constraints, Outer),
    reverse(Reversed, Constraints).

all_hold([], true).
all_hold([_-Test|Rest], Truth) :-
    call(Test, First),
    ( First == true -> all_hold(Rest, Truth) ; Truth = false ).

matches_at(Line, X, Pattern) :-
    take_apart(Pattern, X),
    constrain(Line, solve(let(Pattern, $(X), true), [])).

guard_output(Goals, Output, Expression) :-
    gather(Goals, Constraints),
    suspend(Output, guarded_output(Constraints, Expression)).

guarded_output(Constraints, Expression, Output) :-
    maplist(insist, Constraints),
    solve(Expression, [], Output).

% Predicates and output-only nonterminals

ask_at(Line, Name, Inherited, Results) :-
    length(Results, Count),
    suspend(Answer, answer_to(Name, Inherited, Count)),
    foldl(result_of(Answer), Results, 1, _),
    constrain(Line, solve(defined($(Answer)), [])).

% While its rules are tried, a call remembers the answers that they get. If each of them made the same
% recursive call anew, time would grow exponentially.
:- nb_setval(answers, outside).

answer_to(Name, Inherited, Count, Answer) :-
    need_all(Inherited, Truth),
    b_getval(answers, Known),
    (   Truth == false
    ->  Answer = undefined
    ;   member(Question-Earlier, Known), Question == Name-Inherited
    ->  Answer = Earlier
    ;   b_setval(answers, []),
        first_answer(1, Name, Inherited, Count, Answer),
        ( Known == outside -> b_setval(answers, Known) ; b_setval(answers, [Name-Inherited-Answer|Known]) )
    ).

% Tries the clauses whose heads fit, from the Nth on.
first_answer(N, Name, Inherited, Count, Answer) :-
    length(Results, Count),
    append(Inherited, Results, Attributes),
    Goal =.. [Name|Attributes],
    (   call_nth(gather(Goal, Constraints), N)
    ->  all_hold(Constraints, Truth),
        (   Truth == true
        ->  need_all(Results, Whole),
            ( Whole == true -> Answer =.. [results|Results] ; Answer = undefined )
        ;   Next is N + 1,
            first_answer(Next, Name, Inherited, Count, Answer)
        )
    ;   Answer = undefined
    ).

result_of(Answer, Result, N, Next) :-
    suspend(Result, part_of(Answer, results, N)),
    Next is N + 1.

% Rules that share a shape, and output alternatives

% The first rule is taken whose constraints hold, or just those before `decided` if it has that goal. A result
% written common(X) is the same in all the rules that give one, and does not wait for the choice.
first_of_at(Line, Rules, Given, Results) :-
    maplist(candidate_for(Given), Rules, Candidates),
    suspend(Taken, first_holding(Candidates)),
    constrain(Line, remainder_holds(Taken)),
    foldl(chosen_result(Candidates, Taken), Results, 1, _).

decided :- constrain(0, decided).

candidate_for(Given, Rule, candidate(Deciding, Remaining, Results)) :-
    gather(call(Rule, Given, Results), Constraints),
    (   append(Deciding, [_-decided|Remaining], Constraints)
    ->  true
    ;   Deciding-Remaining = Constraints-[]
    ).

first_holding([], undefined).
first_holding([Candidate|Rest], Taken) :-
    Candidate = candidate(Deciding, _, _),
    all_hold(Deciding, Truth),
    ( Truth == true -> Taken = Candidate ; first_holding(Rest, Taken) ).

remainder_holds(Taken, Truth) :-
    need(Taken),
    ( Taken = candidate(_, Remaining, _) -> all_hold(Remaining, Truth) ; Truth = false ).

chosen_result(Candidates, Taken, Result, N, Next) :-
    (   var(Result)
    ->  suspend(Result, result_taken(Taken, N))
    ;   Result = common(X),
        once((member(candidate(_, _, Results), Candidates), nth1(N, Results, Its), Its \== undefined)),
        X = Its
    ),
    Next is N + 1.

result_taken(Taken, N, Result) :-
    need(Taken),
    ( Taken = candidate(_, _, Results) -> nth1(N, Results, Result), need(Result) ; Result = undefined ).

% The lambda machine: solve(+Expression, +Locals, -Value).
%
% The variables of a `fn` or `match` are never bound; Locals pairs them with their values. Any other variable
% is an attribute. A closure does not need those it holds, so one that holds itself is a fixed point.

solve($(X), Locals, Value) :- !,
    (   nonvar(X)
    ->  Value = X
    ;   \+ attvar(X), local_value(Locals, X, Local)
    ->  Value = Local
    ;   need(X),
        Value = X
    ).
solve(fn(Parameters, Body), Locals, Value) :- !,
    Value = closure(Parameters, Body, Locals).
solve(apply(Function, Arguments), Locals, Value) :- !,
    solve_all([Function|Arguments], Locals, Solved, Truth),
    (   Truth == true
    ->  Solved = [closure(Parameters, Body, Captured)|Values],
        foldl(bind_local, Parameters, Values, Captured, Inner),
        solve(Body, Inner, Value)
    ;   Value = undefined
    ).
solve(match(Subject, Arms), Locals, Value) :- !,
    solve(Subject, Locals, Matched),
    ( Matched == undefined -> Value = undefined ; solve_arms(Arms, Matched, Locals, Value) ).
solve(let(Pattern, Subject, Body), Locals, Value) :- !,
    solve(match(Subject, [(Pattern -> Body)]), Locals, Value).
solve((Left ; Right), Locals, Value) :- !,
    ( Left = (Condition -> Then) -> true ; Condition-Then = Left-true ),
    solve(Condition, Locals, Truth),
    solve_branch(Truth, Then, Right, Locals, Value).
solve((Left, Right), Locals, Value) :- !,
    solve(Left, Locals, Truth),
    solve_branch(Truth, Right, false, Locals, Value).
solve(Expression, Locals, Value) :-
    (   compound(Expression)
    ->  compound_name_arguments(Expression, Functor, Operands),
        solve_all(Operands, Locals, Values, Truth),
        (   Truth == true
        ->  compound_name_arguments(Operation, Functor, Values),
            operate(Operation, Value)
        ;   Value = undefined
        )
    ;   operate(Expression, Value)
    ).

solve_all([], _, [], true).
solve_all([Expression|Rest], Locals, [Value|Values], Truth) :-
    solve(Expression, Locals, Value),
    ( Value == undefined -> Truth = false ; solve_all(Rest, Locals, Values, Truth) ).

solve_branch(true, Then, _, Locals, Value) :- solve(Then, Locals, Value).
solve_branch(false, _, Else, Locals, Value) :- solve(Else, Locals, Value).
solve_branch(undefined, _, _, _, undefined).

solve_arms([], _, _, undefined).
solve_arms([(Pattern -> Body)|Arms], Subject, Locals, Value) :-
    (   fit_pattern(Pattern, Subject, Locals-true, Inner-Guard)
    ->  solve(Guard, Inner, Truth)
    ;   Truth = false
    ),
    ( Truth == true -> solve(Body, Inner, Value) ; solve_arms(Arms, Subject, Locals, Value) ).

% What is neither a declared function nor a built-in one makes a value.
operate(Operation, Value) :-
    (   function(Operation, Body)
    ->  solve(Body, [], Value)
    ;   built_in(Operation, Result)
    ->  Value = Result
    ;   Value = Operation
    ).

% Adds the variables of a pattern to the locals, and the tests of its repeated variables to a guard.
fit_pattern($(X), Value, Locals-Guard, [X-Value|Locals]-Guard) :- !.
fit_pattern(same(X), Value, Locals-Guard, Locals-(Guard, X == $(Value))) :- !.
fit_pattern(map([]), Value, State, State) :- !, Value = map(0, _).
fit_pattern(name(Text), Value, State, State) :- !, arg(1, Value, Text).
fit_pattern(Pattern, Value, Before, After) :-
    (   compound(Pattern)
    ->  compound(Value),
        compound_name_arguments(Pattern, Functor, Patterns),
        compound_name_arguments(Value, Functor, Values),
        foldl(fit_pattern, Patterns, Values, Before, After)
    ;   same_value(Pattern, Value),
        After = Before
    ).

bind_local($(X), Value, Locals, [X-Value|Locals]).

local_value([Y-Its|Locals], X, Value) :-
    ( X == Y -> Value = Its ; local_value(Locals, X, Value) ).
