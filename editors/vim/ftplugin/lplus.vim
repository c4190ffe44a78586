if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s formatoptions-=t formatoptions+=croql
setlocal suffixesadd=.lplus,.l include& define&
" For :make
setlocal makeprg=lplus\ check\ %:S errorformat=%f:%l:%c:\ %t%*[a-z]:\ %m,%f:%l:\ %t%*[a-z]:\ %m,%-G%.%#
let b:undo_ftplugin = 'setlocal comments< commentstring< formatoptions< suffixesadd< include< define<'
  \ . ' makeprg< errorformat<'
