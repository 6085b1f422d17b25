; A door that must be given a node. It sends the start of FILE to its caller,
; and waits for a hang-up. What is wrong it says on the DOS screen, and
; exits with 0, as real doors do. With SLOW it computes first, for 45 ticks of the
; clock however fast the processor is. With ASKS it only asks where the cursor is.
        org 100h
        mov dx, no_node
        cmp byte [80h], 0
        je complain
%ifdef SLOW
        mov ah, 0
        int 1Ah
        mov si, dx
work:   xor cx, cx
spin:   loop spin
        mov ah, 0
        int 1Ah
        sub dx, si
        cmp dx, 45
        jb work
%endif
%ifdef ASKS
        mov si, question
        mov cx, 4
%else
        mov ax, 3D00h
        mov dx, path
        int 21h
        mov dx, no_file
        jc complain
        xchg bx, ax
        mov ah, 3Fh
        mov cx, 150
        mov dx, text
        int 21h
        xchg cx, ax
        mov si, text
%endif
        xor dx, dx
send:   lodsb
        mov ah, 1
        int 14h
        loop send
idle:   mov ah, 3
        int 14h
        test al, 80h
        jnz idle
leave_: mov ax, 4C00h
        int 21h
complain:
        mov ah, 9
        int 21h
        jmp leave_

question: db 27, '[6n'
no_node: db 'ERROR: no node was given.$'
no_file: db 'That went wrong.$'
%ifdef FILE
path:   db FILE, 0
%endif
text:
