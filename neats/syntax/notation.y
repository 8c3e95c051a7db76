// The grammar of one sentence: a declaration of the notation, or an argument such as the value of
// `--in`. Patterns are parsed as expressions, and `check` tells the two apart.
//
// `token.rs` describes the terminals that are written in capitals. In an action, `$span` is a range
// of tokens, which the builder turns into a place in the file.
%start Sentence
%parse-param builder: &Builder<'_>

// The operators, from the loosest to the tightest. The last part of an `if`, `let` or `fn` reaches
// as far to the right as it can. 'PREFIX' only lends its precedence to the prefix `-`.
%nonassoc 'else' 'in' '=>'
%left '||'
%left '&&'
%nonassoc '==' '!=' '<' '<=' '>' '>=' 'has'
%left 'OVERRIDE' 'union'
%right '::' '++'
%left '+' '-'
%left '*' '/' '%'
%nonassoc 'PREFIX'
%left '[' '.' '(' 'with'
%expect-unused 'PREFIX'

%%

Sentence -> Parsed:
      Declaration ';' { Parsed::Declaration($1) }
    | 'ARGUMENT' Expr ';' { Parsed::Argument($2) }
    ;

// Declarations

Declaration -> Declaration:
      'domain' Upper '=' Domain { Declaration::Domain($2, $4) }
    | 'domain' Upper '=' Union { Declaration::Domain($2, $4) }
    | 'domain' Upper '+=' Constructors { Declaration::Extend($2, $4) }
    | 'domain' Upper '+=' '(' Constructors ')' { Declaration::Extend($2, $5) }
    | 'token' Signature '=' Regex { Declaration::Token($2, $4) }
    | 'skip' Regex { Declaration::Skip($2) }
    | 'comment' Quoted Quoted { Declaration::Comment { open: $2, close: $3, nested: false } }
    | 'comment' Quoted Quoted 'nested' {
          Declaration::Comment { open: $2, close: $3, nested: true }
      }
    | 'ignore' 'case' { Declaration::IgnoreCase }
    | 'start' Symbol { Declaration::Start($2) }
    | 'nonterminal' Signatures { Declaration::Nonterminals($2) }
    | 'terminal' Signatures { Declaration::Terminals($2) }
    | 'precedence' Associativity Terminals {
          Declaration::Precedence($2, $3, builder.span($span))
      }
    | 'function' Lower '(' Parameters ')' ':' Domain Body {
          Declaration::Function(Function { name: $2, parameters: $4, result: $7, body: $8 })
      }
    | 'use' Quoted { Declaration::Use($2) }
    | 'remove' Labels { Declaration::Remove($2) }
    | 'allow' 'conflicts' Symbols { Declaration::AllowConflicts($3) }
    | 'go' 'on' Symbols { Declaration::GoOn($3) }
    | 'allow' 'circular' { Declaration::AllowCircular(builder.span($span)) }
    | 'output' Word { Declaration::Output($2) }
    | 'separator' Quoted { Declaration::Separator($2) }
    | Form '::=' Alternatives { Declaration::Rules($1, $3) }
    ;

// Names

Upper -> Word: 'UPPER' { builder.word($span) };
Lower -> Word: 'LOWER' { builder.word($span) };
Word -> Word: 'WORD' { builder.word($span) };
Quoted -> Word: 'QUOTED' { builder.word($span) };
Regex -> Word: 'REGEX' { builder.regex($span) };

Words -> String:
      Word { $1.text }
    | Words Word { $1 + " " + &$2.text }
    ;

Label -> Word: 'OPEN_LABEL' Word ')' { builder.name($span, $2.text) };

Labels -> Vec<Word>:
      Label { vec![$1] }
    | Labels ',' Label { push($1, $3) }
    ;

Symbol -> Word: 'OPEN_SYMBOL' Words 'CLOSE_SYMBOL' { builder.name($span, $2) };

Symbols -> Vec<Word>:
      Symbol { vec![$1] }
    | Symbols ',' Symbol { push($1, $3) }
    ;

// The parts of `precedence` and `function`

Associativity -> Associativity:
      { Associativity::Unstated }
    | 'left' { Associativity::Left }
    | 'right' { Associativity::Right }
    | 'nonassoc' { Associativity::Nonassoc }
    ;

Terminal -> Terminal:
      Quoted { Terminal::Quoted($1) }
    | Symbol { Terminal::Class($1) }
    ;

Terminals -> Vec<Terminal>:
      Terminal { vec![$1] }
    | Terminals Terminal { push($1, $2) }
    ;

Parameters -> Vec<(Word, Domain)>:
      { Vec::new() }
    | SomeParameters { $1 }
    ;

SomeParameters -> Vec<(Word, Domain)>:
      Upper ':' Domain { vec![($1, $3)] }
    | SomeParameters ',' Upper ':' Domain { push($1, ($3, $5)) }
    ;

Body -> Option<Expr>:
      { None }
    | '=' Expr { Some($2) }
    ;

// Signatures and domains

Signatures -> Vec<Signature>:
      Signature { vec![$1] }
    | Signatures ',' Signature { push($1, $3) }
    ;

Signature -> Signature:
      'OPEN_SYMBOL' Words Positions 'CLOSE_SYMBOL' {
          Signature { name: builder.name($span, $2), positions: $3 }
      }
    ;

Positions -> Vec<Position<Field>>:
      { Vec::new() }
    | Positions Position { push($1, $2) }
    ;

Position -> Position<Field>:
      Direction Field { Position { direction: $1, content: $2, span: builder.span($span) } }
    ;

Direction -> Direction:
      '!' { Direction::Inherited }
    | '^' { Direction::Synthesized }
    ;

Domain -> Domain:
      SimpleDomain { $1 }
    | SimpleDomain '->' Domain { builder.domain($span, DomainKind::Map($1.into(), $3.into())) }
    | 'fn' '(' ')' ':' Domain { builder.domain($span, DomainKind::Function(Vec::new(), $5.into())) }
    | 'fn' '(' Domains ')' ':' Domain { builder.domain($span, DomainKind::Function($3, $6.into())) }
    ;

SimpleDomain -> Domain:
      Upper { builder.domain($span, DomainKind::Named($1.text)) }
    | SimpleDomain '*' { builder.domain($span, DomainKind::Sequence($1.into())) }
    | '(' Fields ')' { builder.parenthesized_domain($span, $2) }
    | '(' Union ')' { $2 }
    ;

Domains -> Vec<Domain>:
      Domain { vec![$1] }
    | Domains ',' Domain { push($1, $3) }
    ;

Field -> Field:
      Domain { Field { name: None, domain: $1 } }
    | Lower ':' Domain { Field { name: Some($1), domain: $3 } }
    ;

Fields -> Vec<Field>:
      Field { vec![$1] }
    | Fields ',' Field { push($1, $3) }
    ;

Union -> Domain: Constructors { builder.domain($span, DomainKind::Union($1)) };

Constructors -> Vec<Constructor>:
      Constructor { vec![$1] }
    | Constructors '|' Constructor { push($1, $3) }
    ;

Constructor -> Constructor:
      Lower { Constructor { name: $1, parameters: Vec::new() } }
    | Lower '(' Domains ')' { Constructor { name: $1, parameters: $3 } }
    ;

// Rules

Alternatives -> Vec<Alternative>:
      Alternative { vec![$1] }
    | Alternatives '|' Alternative { push($1, $3) }
    ;

Alternative -> Alternative:
      Unlabelled { $1 }
    | Label Unlabelled { Alternative { label: Some($1), span: builder.span($span), ..$2 } }
    ;

Unlabelled -> Alternative:
      Items Prec Otherwise Wheres {
          let span = builder.span($span);
          Alternative { label: None, items: $1, prec: $2, otherwise: $3, wheres: $4, span }
      }
    ;

Items -> Vec<Item>:
      Item { vec![$1] }
    | Items Item { push($1, $2) }
    ;

Item -> Item:
      Form { Item::Form($1) }
    | Quoted { Item::Terminal($1) }
    | Text { Item::Text($1) }
    ;

Form -> Form:
      'OPEN_SYMBOL' Words Pick Attributes 'CLOSE_SYMBOL' {
          Form { name: builder.name($span, $2), pick: $3, positions: $4 }
      }
    ;

Pick -> Option<Word>:
      { None }
    | '#' Integer { Some($2) }
    ;

Integer -> Word: 'INTEGER' { builder.word($span) };

Attributes -> Vec<Position<Expr>>:
      { Vec::new() }
    | Attributes Attribute { push($1, $2) }
    ;

Attribute -> Position<Expr>:
      Direction Expr { Position { direction: $1, content: $2, span: builder.span($span) } }
    ;

Prec -> Option<Terminal>:
      { None }
    | 'prec' Terminal { Some($2) }
    ;

Otherwise -> Option<Otherwise>:
      { None }
    | 'otherwise' Text { Some(Otherwise { message: $2, at: None }) }
    | 'otherwise' Text 'at' Upper { Some(Otherwise { message: $2, at: Some($4) }) }
    ;

Wheres -> Vec<Where>:
      { Vec::new() }
    | Wheres 'where' Expr Otherwise { push($1, Where { pattern: None, value: $3, otherwise: $4 }) }
    | Wheres 'where' Expr '=' Expr Otherwise {
          push($1, Where { pattern: Some($3), value: $5, otherwise: $6 })
      }
    ;

// Expressions

Expr -> Expr:
      'if' Expr 'then' Expr 'else' Expr {
          builder.expr($span, ExprKind::If($2.into(), $4.into(), $6.into()))
      }
    | 'let' Expr '=' Expr 'in' Expr {
          let arm = Arm { patterns: vec![$2], result: $6 };
          builder.expr($span, ExprKind::Match($4.into(), vec![arm]))
      }
    | 'fn' '(' Binders ')' '=>' Expr { builder.expr($span, ExprKind::Lambda($3, $6.into())) }
    | Expr '||' Expr { builder.expr($span, ExprKind::Or($1.into(), $3.into())) }
    | Expr '&&' Expr { builder.expr($span, ExprKind::And($1.into(), $3.into())) }
    | Expr '==' Expr { builder.binary($span, Builtin::Equal, $1, $3) }
    | Expr '!=' Expr { builder.binary($span, Builtin::Unequal, $1, $3) }
    | Expr '<' Expr { builder.binary($span, Builtin::Less, $1, $3) }
    | Expr '<=' Expr { builder.binary($span, Builtin::LessOrEqual, $1, $3) }
    | Expr '>' Expr { builder.binary($span, Builtin::Greater, $1, $3) }
    | Expr '>=' Expr { builder.binary($span, Builtin::GreaterOrEqual, $1, $3) }
    | Expr 'has' Expr { builder.binary($span, Builtin::Has, $1, $3) }
    | Expr 'OVERRIDE' Expr { builder.binary($span, Builtin::Override, $1, $3) }
    | Expr 'union' Expr { builder.binary($span, Builtin::Union, $1, $3) }
    | Expr '::' Expr { builder.binary($span, Builtin::Prepend, $1, $3) }
    | Expr '++' Expr { builder.binary($span, Builtin::Concatenate, $1, $3) }
    | Expr '+' Expr { builder.binary($span, Builtin::Add, $1, $3) }
    | Expr '-' Expr { builder.binary($span, Builtin::Subtract, $1, $3) }
    | Expr '*' Expr { builder.binary($span, Builtin::Multiply, $1, $3) }
    | Expr '/' Expr { builder.binary($span, Builtin::Divide, $1, $3) }
    | Expr '%' Expr { builder.binary($span, Builtin::Remainder, $1, $3) }
    | '-' Expr %prec 'PREFIX' { builder.negation($span, $2) }
    | Expr '[' Expr ']' { builder.binary($span, Builtin::Index, $1, $3) }
    | Expr '.' Lower { builder.expr($span, ExprKind::Field($1.into(), $3)) }
    | Expr 'with' '(' Changes ')' { builder.expr($span, ExprKind::With($1.into(), $4)) }
    | Expr '(' Exprs ')' { builder.expr($span, ExprKind::Apply($1.into(), $3)) }
    | 'match' Expr '{' Arms TrailingComma '}' {
          builder.expr($span, ExprKind::Match($2.into(), $4))
      }
    | '(' SomeExprs ')' { builder.parenthesized($span, $2) }
    | '[' Exprs ']' { builder.expr($span, ExprKind::Sequence($2)) }
    | '[' Entries ']' { builder.expr($span, ExprKind::Map($2)) }
    | Upper { builder.expr($span, ExprKind::Variable($1.text)) }
    | Lower { builder.expr($span, ExprKind::Named($1.text)) }
    | '_' { builder.expr($span, ExprKind::Wildcard) }
    | Integer { builder.expr($span, ExprKind::Integer($1.text)) }
    | 'REAL' { builder.expr($span, ExprKind::Real(builder.word($span).text)) }
    | 'true' { builder.expr($span, ExprKind::Boolean(true)) }
    | 'false' { builder.expr($span, ExprKind::Boolean(false)) }
    | 'NAME' { builder.expr($span, ExprKind::Name(builder.word($span).text)) }
    | Text { $1 }
    ;

Exprs -> Vec<Expr>:
      { Vec::new() }
    | SomeExprs { $1 }
    ;

SomeExprs -> Vec<Expr>:
      Expr { vec![$1] }
    | SomeExprs ',' Expr { push($1, $3) }
    ;

Entries -> Vec<(Expr, Expr)>:
      Expr '->' Expr { vec![($1, $3)] }
    | Entries ',' Expr '->' Expr { push($1, ($3, $5)) }
    ;

Changes -> Vec<(Word, Expr)>:
      Lower ':' Expr { vec![($1, $3)] }
    | Changes ',' Lower ':' Expr { push($1, ($3, $5)) }
    ;

Arms -> Vec<Arm>:
      Arm { vec![$1] }
    | Arms ',' Arm { push($1, $3) }
    ;

Arm -> Arm: Patterns '=>' Expr { Arm { patterns: $1, result: $3 } };

Patterns -> Vec<Expr>:
      Expr { vec![$1] }
    | Patterns '|' Expr { push($1, $3) }
    ;

TrailingComma -> ():
      { }
    | ',' { }
    ;

Binders -> Vec<Binder>:
      { Vec::new() }
    | SomeBinders { $1 }
    ;

SomeBinders -> Vec<Binder>:
      Binder { vec![$1] }
    | SomeBinders ',' Binder { push($1, $3) }
    ;

Binder -> Binder:
      Expr { Binder { pattern: $1, domain: None } }
    | Expr ':' Domain { Binder { pattern: $1, domain: Some($3) } }
    ;

// Texts

Text -> Expr: 'BEGIN_TEXT' Parts 'END_TEXT' { builder.text($span, $2) };

Parts -> Vec<Expr>:
      { Vec::new() }
    | Parts Characters { push($1, $2) }
    | Parts '{' Expr '}' { push($1, $3) }
    ;

Characters -> Expr: 'CHARACTERS' { builder.expr($span, ExprKind::Text(builder.word($span).text)) };

%%

use neats_runtime::values::builtin::Builtin;

use crate::model::{Associativity, Direction};
use crate::syntax::builder::{Builder, Parsed, push};
use crate::syntax::tree::{
    Alternative, Arm, Binder, Constructor, Declaration, Domain, DomainKind, Expr, ExprKind, Field,
    Form, Function, Item, Otherwise, Position, Signature, Terminal, Where, Word,
};
