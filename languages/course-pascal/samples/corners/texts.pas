program Texts;
{ Comments { nest } } (* in (* both *) forms *) // and { this one ends with its line
const Quote = ''''; Empty = ''; Joined = 'one' + ' ' + 'two';
type Answer = (Yes, NotSure);
var Fixed: packed array [1..4] of char; Ended: array [0..5] of char; Long: string; I: integer;
begin
  writeln('it''s ', Quote, Empty, Joined, '''''');
  writeln('"; .byte 1 # \n \" %s %n {braces} (* not a comment *) // \');
  writeln('a'#9'b'#10'c', #65#66, 'größe':9, length('größe'));
  writeln('[', 5:3, '|', -5:1, '|', 5:-3, '|', true:6, '|', false:2, '|', 'x':3, '|', 'abc':2, '|', Empty:2, ']');
  writeln('[', NotSure:9, '|', Yes, '|', NotSure:2, ']');
  Fixed := 'abcd'; Ended := 'xy';
  writeln(Fixed:6, Ended:4, Fixed < 'abd', Fixed = 'abcd', 'ab' < 'abc', 'b' > 'abc');
  Long := '';
  for I := 1 to 100 do Long := Long + 'abc';
  writeln(length(Long), copy(Long, 254, 9), copy(Long, 0, 2), copy(Long, 300, 1), copy(Long, 1, -1));
  writeln(pos('ca', Long), pos('', Long), pos('x', Long))
end.
