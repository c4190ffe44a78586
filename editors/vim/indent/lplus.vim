if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=lplus#Indent() indentkeys=0{,0},0),:,0#,!^F,o,O,e cinoptions=L0,g0,(0,Ws,j1
let b:undo_indent = 'setlocal indentexpr< indentkeys< cinoptions<'
