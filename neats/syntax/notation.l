%%
[\t\n\x0B\x0C\x20\xA0]+ ;
[A-Za-z_\xC0-\xD6\xD8-\xF6\xF8-\u1FFF\u3040-\uD7FF][0-9A-Za-z_\xC0-\xD6\xD8-\xF6\xF8-\u1FFF\u3040-\uD7FF]* "WORD"
[0-9]+ "INTEGER"
[0-9]+[.][0-9]+(?:[eE][-+]?[0-9]+)? "REAL"
::=?|[-=]>|[+:=!<>]=|[+][+]|&&|[|][|]|. "SIGN"
