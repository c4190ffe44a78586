" L+C. The word lists are in autoload/lplus/words.vim.
if exists('b:current_syntax')
  finish
endif
syntax case match

let s:lists = g:lplus#words#lists

function! s:AnyOf(...) abort
  let words = []
  for name in a:000
    let words += s:lists[name]
  endfor
  return '<%(' . substitute(join(words, '|'), ' ', '\\s+', 'g') . ')>'
endfunction

function! s:Match(group, pattern, ...) abort
  execute 'syntax match' a:group '"\v' . a:pattern . '"' join(a:000)
endfunction

" ---------------------------------------------------------------- C++

for [s:group, s:list] in [
    \ ['lplusType', 'primitive_types'], ['lplusStorage', 'storage'], ['lplusStatement', 'statements'],
    \ ['lplusConstant', 'values'], ['lplusConstant', 'standard_constants'], ['lplusConstant', 'constants'],
    \ ['lplusType', 'standard_types'], ['lplusType', 'types']]
  execute 'syntax keyword' s:group join(s:lists[s:list])
endfor
" One pattern finds calls, and keywords name them: a long alternation would be tried at every character.
syntax match lplusCall "\v<\h\w*\ze\s*\(" contains=lplusBuiltin,lplusStandard
execute 'syntax keyword lplusBuiltin contained' join(s:lists.functions)
execute 'syntax keyword lplusStandard contained' join(s:lists.standard_functions)
syntax match lplusMember "\v%(\.|-\>)\h\w*"
syntax match lplusNumber "\v%(<\d|\.\d)%([eEpP][-+]|[[:alnum:]_.])*"
syntax match lplusCharacter "\v'%(\\.|[^'\\])+'"
syntax match lplusEscape "\\." contained
syntax region lplusString start=+"+ skip=+\\.\|\\$+ end=+"\|$+ contains=lplusEscape,@Spell
syntax region lplusString start=+\<R"\z(\w*\)(+ end=+)\z1"+
syntax keyword lplusTodo TODO FIXME XXX contained
syntax region lplusComment start="//" skip="\\$" end="$" keepend contains=lplusTodo,@Spell
syntax region lplusComment start="/\*" end="\*/" extend contains=lplusTodo,@Spell

syntax cluster lplusWords contains=lplusType,lplusStorage,lplusStatement,lplusConstant,lplusCall,lplusMember
syntax cluster lplusWords add=lplusNumber,lplusCharacter,lplusString,lplusComment
syntax cluster lplusCode contains=@lplusWords,lplusDirective,lplusInclude,lplusBlock,lplusSuccessor,lplusContext
syntax cluster lplusCode add=lplusRun,lplusPropensity

" A macro's brackets need not balance, so nothing is opened in one.
syntax region lplusDirective matchgroup=lplusPreProc start="^\s*#\s*\w*" skip="\\$" end="$" keepend contains=@lplusWords
syntax match lplusInclude +\v^\s*#\s*include\s*%(\<[^>]*\>|"[^"]*")+ contains=lplusPath
syntax match lplusPath +\v\<[^>]*\>|"[^"]*"+ contained
" A rule or a phase at the margin closes any block that seems open, as one does where both branches of an #if open it.
syntax region lplusBlock start="{" end="}" contains=@lplusCode fold
  \ end="\v^\ze%(\K\k*\s*\(%(\k|[ \t,()<>])*:\s*\{|phase\s+\w[ \t[:alnum:]_]*::@!)"

" ---------------------------------------------------------------- modules

syntax match lplusModule "\v<\K\k*" contained
execute 'syntax keyword lplusBuiltinModule contained' join(s:lists.modules)
syntax region lplusArguments start="(" end=")\|\ze[;}]" contained contains=@lplusCode,lplusArguments
syntax cluster lplusModules contains=lplusModule,lplusBuiltinModule,lplusArguments,lplusComment,lplusDirective

syntax keyword lplusPropensity propensity
syntax region lplusSuccessor matchgroup=lplusKeyword start="\<n\=produce\>" end="\ze[;{}]" contains=@lplusModules
execute 'syntax region lplusContext matchgroup=lplusContextOperator start="\v' . s:AnyOf('context_tests') . '\s*\("'
  \ 'end=")\|\ze[;{}]" contains=@lplusModules'
syntax match lplusRun "\v<run\ze\s+\h\w*\s*;" nextgroup=lplusPhase skipwhite

" ---------------------------------------------------------------- the top level
" None of these is in @lplusCode, and each is a keyword only in the form that it begins.

let s:start = '%(%(^|[;}]|[^:]:|\*/)\s*)@40<='
let s:reserved = s:AnyOf('primitive_types', 'storage', 'statements', 'successors')
let s:pattern = '%(' . s:reserved . ')@!<\K\k*>%(\s*\(%(\k|[ \t,])*\))?'
call s:Match('lplusRule',
  \ s:start . s:pattern . '%(\_s*%(\<\<?|\>\>?)?\_s*' . s:pattern . ')*\ze\s*:\s*%(\{|produce>|/[/*]|$)',
  \ 'contains=lplusPredecessor,lplusArrow,lplusFormals')
syntax match lplusPredecessor "\v<\K\k*" contained
syntax match lplusArrow "[<>]" contained
syntax region lplusFormals start="(" end=")" contained

call s:Match('lplusKeyword', s:start . s:AnyOf('headings', 'settings') . '\ze\s*::@!')
call s:Match('lplusKeyword', s:start . s:AnyOf('exposed') . '\ze\s+\w[[:alnum:]_:]*[ \t*&]+\w')
call s:Match('lplusKeyword', s:start . s:AnyOf('group_ends'))
execute 'syntax region lplusGroup matchgroup=lplusKeyword start="\v' . s:start . s:AnyOf('groups')
  \ . '\ze\s*[[:alnum:]_(][^;:{}=?]*:" matchgroup=NONE skip="::" end=":" contains=@lplusWords'
execute 'syntax region lplusModuleList matchgroup=lplusKeyword start="\v' . s:start . s:AnyOf('module_lists')
  \ . '\ze\s*:" end="\ze[;{}]" contains=@lplusModules'
call s:Match('lplusKeyword', s:start . '<module\ze\s+\K\k*\s*%([(;=]|$)', 'nextgroup=lplusModule skipwhite')
call s:Match('lplusKeyword', s:start . '<phase\ze\s+\h\w*%(\s+\w+)?\s*::@!', 'nextgroup=lplusPhase skipwhite')
syntax match lplusPhase "\h\w*" contained nextgroup=lplusDirection skipwhite
syntax match lplusDirection "\v<%(forward|backward)>" contained

" What a line is depends on whether it is in a block; a brace at the margin closes them all.
syntax sync match lplusSync grouphere NONE "^}"
syntax sync minlines=100 maxlines=2000

highlight default link lplusKeyword Keyword
highlight default link lplusRun lplusKeyword
highlight default link lplusPropensity lplusKeyword
highlight default link lplusDirection lplusKeyword
highlight default link lplusModule Identifier
highlight default link lplusBuiltinModule Special
highlight default link lplusPredecessor Title
highlight default link lplusContextOperator Operator
highlight default link lplusArrow lplusContextOperator
highlight default link lplusPhase Define
highlight default link lplusBuiltin Function
highlight default link lplusStandard Function
highlight default link lplusType Type
highlight default link lplusStorage StorageClass
highlight default link lplusStatement Statement
highlight default link lplusConstant Constant
highlight default link lplusNumber Number
highlight default link lplusCharacter Character
highlight default link lplusString String
highlight default link lplusPath String
highlight default link lplusEscape SpecialChar
highlight default link lplusComment Comment
highlight default link lplusTodo Todo
highlight default link lplusPreProc PreProc
highlight default link lplusInclude Include

let b:current_syntax = 'lplus'
