autocmd BufRead,BufNewFile *.lplus set filetype=lplus
autocmd BufRead *.l if lplus#Recognises() | set filetype=lplus | endif
