; A set-up program as DOS games have them: it draws in video memory, reads the
; keyboard through the BIOS, and at F10 saves the keys that it got in GAME.CFG.
        cpu     186
        org     100h
        cld
        push    0B800h
        pop     es
        xor     di, di
        mov     si, title
        call    draw
        mov     di, 24 * 160
        mov     si, footer
        call    draw
        mov     ah, 2                   ; the cursor: row 5, column 10
        xor     bh, bh
        mov     dx, 050Ah
        int     10h
        mov     bp, keys
key:    xor     ah, ah
        int     16h
        cmp     ax, 4400h
        je      save
        mov     [bp], ax
        add     bp, 2
        mov     di, bp
        sub     di, keys - 2 * 160 + 2
        mov     ax, 1F00h + '*'
        stosw
        jmp     key
save:   mov     ah, 3Ch
        xor     cx, cx
        mov     dx, name
        int     21h
        mov     bx, ax
        mov     ah, 40h
        mov     cx, bp
        sub     cx, keys
        mov     dx, keys
        int     21h
        mov     ax, 4C07h
        int     21h
draw:   mov     ah, 1Eh                 ; yellow on blue
.next:  lodsb
        test    al, al
        jz      .done
        stosw
        jmp     .next
.done:  ret
title:  db      0C9h, 0CDh, ' Game Setup ', 0CDh, 0BBh, 0
footer: db      'F10 saves', 0
name:   db      'GAME.CFG', 0
keys:
