program Trees(input, output);
{ A search tree of the numbers read, and then a list of them in falling order. }
type
  Tree = ^Node;
  Node = record Key, Times: integer; Left, Right: Tree end;
  List = ^Cell;
  Cell = record Key: integer; Next: List end;
var Root: Tree; Head, Old: List; Key: integer;

procedure Insert(var T: Tree; Wanted: integer);
begin
  if T = nil then
  begin
    new(T);
    with T^ do begin Key := Wanted; Times := 1; Left := nil; Right := nil end
  end
  else if Wanted < T^.Key then Insert(T^.Left, Wanted)
  else if Wanted > T^.Key then Insert(T^.Right, Wanted)
  else inc(T^.Times)
end;

function Pushed(Key: integer; Rest: List): List;
begin
  new(Result);
  Result^.Key := Key;
  Result^.Next := Rest
end;

procedure Walk(T: Tree; Depth: integer);
begin
  if T <> nil then
  begin
    Walk(T^.Left, Depth + 1);
    writeln(T^.Key:4 * Depth, ' x', T^.Times);
    Head := Pushed(T^.Key, Head);
    Walk(T^.Right, Depth + 1);
    dispose(T)
  end
end;

begin
  Root := nil; Head := nil;
  while not eoln do begin read(Key); Insert(Root, Key) end;
  Walk(Root, 1);
  while Head <> nil do
  begin
    write(Head^.Key:3);
    Old := Head; Head := Head^.Next; dispose(Old)
  end;
  writeln
end.
