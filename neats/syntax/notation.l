%grmtools {allow_wholeline_comments}
// Splits a stretch of text without comments or quotes. The lexer in `lexer/` decides what each word
// and sign means where it stands.
%%
// White space, which includes the no-break space.
[\t\n\x0B\x0C\x20\xA0]+ ;

// Beyond ASCII, letters are taken by whole ranges of Unicode. These leave out `×` and `÷`, and the
// blocks of punctuation, arrows and mathematical signs.
[A-Za-z_\xC0-\u1FFF\u3040-\uD7FF--\xD7\xF7][0-9A-Za-z_\xC0-\u1FFF\u3040-\uD7FF--\xD7\xF7]* "WORD"

[0-9]+ "INTEGER"
[0-9]+[.][0-9]+(?:[eE][-+]?[0-9]+)? "REAL"

// The signs of several characters, and then any other character by itself.
::=?|[-=]>|[+:=!<>]=|[+][+]|&&|[|][|]|. "SIGN"
