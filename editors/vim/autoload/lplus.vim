" Whether the buffer is L+C. Lex, Lisp and cpfg files end in .l too.
function! lplus#Recognises() abort
  let lines = getline(1, 2000)
  let ours = '\v\C^\s*(#\s*include\s*[<"](lpfgall\.h|[^"]*\.lplus)|module\s+\w+\s*[(;]|derivation\s+length\s*:.*;'
    \ . '|[Aa]xiom\s*:.*;|phase\s+\w[ \t[:alnum:]_]*:|n?produce\s+\w.*;)|\):[ \t{]*produce>'
  return match(lines, ours) >= 0 && match(lines, '\v\C^(\%\%|\%\{|\s*[Ll]system\s*:)') < 0
endfunction

function! s:InText() abort
  return synIDattr(synID(line('.'), col('.'), 1), 'name') =~# 'Comment\|String\|Character\|Todo'
endfunction

" Inside a block, L+C is indented as C is. Outside, cindent would take a heading or a predecessor for a label, or for
" the start of an unfinished statement.
function! lplus#Indent() abort
  call cursor(v:lnum, 1)
  if s:InText() && getline(v:lnum) !~# '^\s*/[/*]'
    return cindent(v:lnum)
  endif
  let above = prevnonblank(v:lnum - 1)
  if getline(above) =~# '^\s*#\s*el' && getline(v:lnum) !~# '^\s*#'
    " Each branch of an #if starts as the first did.
    let first = nextnonblank(searchpair('^\s*#\s*if', '', '^\s*#\s*endif', 'bnW') + 1)
    if getline(first) !~# '^\s*#'
      return indent(first)
    endif
  endif
  while above && getline(above) =~# '^\s*\(//\|#\)'
    let above = prevnonblank(above - 1)
  endwhile
  let before = substitute(getline(above), '\s*//[^"]*$', '', '')
  let closed = search('^}', 'bnW')
  let [opener, column] = closed == v:lnum - 1 ? [0, 0]
    \ : searchpairpos('[{(]', '', '[})]', 'bnW', 's:InText()', closed + 1, 200)
  if !opener
    let heading = before =~# ':\s*$' && before !~# '\v\C^\s*[Aa]xiom>'
    let finished = !above || heading || before =~# '\v([;}]|\*/|<end\w+)\s*$' || getline(v:lnum) =~# '^\s*{'
    return finished ? 0 : max([indent(above), shiftwidth()])
  endif
  if getline(opener)[column - 1] ==# '{' && getline(opener) =~# '^\S'
    if getline(v:lnum) =~# '^\s*}'
      return 0
    elseif above == opener && getline(v:lnum) !~# '\v^\s*(#|(public|protected|private)\s*:)'
      return shiftwidth()
    endif
  endif
  return cindent(v:lnum)
endfunction
