:- encoding(utf8).

% Each rule of the grammar is a clause over an abstract syntax term, and each attribute is a logic variable.
% Besides calling the clauses of its nonterminals, a clause has these goals, which are defined at the end:
%
%   X := Expression                 a coroutine that computes X when X is needed
%   where(Condition)                a constraint
%   matches(X, Pattern)             a constraint that also defines the variables of the pattern
%   parts(X, Pattern)               the same for a pattern that always fits
%   ask(Name, Inherited, Results)   a constraint: the call of a predicate or output-only nonterminal
%   first_of(Rules, Given, Results) the choice among rules that share a shape, or among output rules
%   provided(Goals, Output := ...)  the constraints of an output rule, which count if its output is needed

:- op(990, xfx, :=).
:- op(700, xfx, has).
:- op(600, yfx, [union, \]).
:- op(550, xfy, ++).
:- style_check(-discontiguous).
:- dynamic constructor/3, function/2.

% On a busy machine, `halt` would complain that the collector's thread does not stop in time.
:- set_prolog_gc_thread(false).

% While a clause is loaded, each variable X in its expressions becomes $(X). So the lambda machine can tell an
% expression from the values in it. A constraint notes the line of its clause, for the message if it fails.

marked(X, $(X)) :- var(X), !.
marked(Plain, Marked) :- compound(Plain), !, mapargs(marked, Plain, Marked).
marked(Atomic, Atomic).

clause_line(Line) :- ( source_location(_, Line) -> true ; Line = 0 ).

term_expansion(function(Head, Body), function(Head, Marked)) :- marked(Body, Marked).

goal_expansion(X := Expression, suspend(X, solve(Marked, []))) :-
    marked(Expression, Marked).
goal_expansion(where(Condition), constrain(Line, solve(Marked, []))) :-
    clause_line(Line),
    marked(Condition, Marked).
goal_expansion(parts(X, Pattern), take_apart(Marked, X)) :-
    marked(Pattern, Marked).
goal_expansion(matches(X, Pattern), matches_at(Line, X, Marked)) :-
    clause_line(Line),
    marked(Pattern, Marked).
goal_expansion(ask(Name, Inherited, Results), ask_at(Line, Name, Inherited, Results)) :-
    clause_line(Line).
goal_expansion(first_of(Rules, Given, Results), first_of_at(Line, Rules, Given, Results)) :-
    clause_line(Line).
goal_expansion(provided(Goals, X := Expression), guard_output(Expanded, X, Marked)) :-
    expand_goal(Goals, Expanded),
    marked(Expression, Marked).
