; Opens PLAYERS.DAT to write, denying all others, as LORD II does to save. It says
; "Welcome" or "File in use", and keeps the file until a key or a hang-up.

        org     100h
        mov     ax, 3D11h
        mov     dx, players
        int     21h
        mov     si, welcome
        jnc     say
        mov     si, in_use
say:    lodsb
        mov     ah, 01h
        xor     dx, dx
        int     14h
        cmp     byte [si], 0
        jne     say
        mov     ah, 02h
        int     14h
        ret

players: db     'PLAYERS.DAT', 0
welcome: db     'Welcome', 0
in_use:  db     'File in use', 0
