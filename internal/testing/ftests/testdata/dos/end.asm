; Says "!" and ends in the way that is defined: with errorlevel LEVEL, or by a fault.

        org     100h
        mov     ax, 0100h + '!'
        xor     dx, dx
        int     14h
%ifdef LEVEL
        mov     ax, 4C00h + LEVEL
        int     21h
%elifdef INVALID
        ud2
%elifdef DIVIDE
        xor     cx, cx
        div     cx
%elifdef PROTECTED
        mov     eax, cr0
        or      al, 1
        mov     cr0, eax
%elifdef HALT
        cli
        hlt
%endif
        ret
