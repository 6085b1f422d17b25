; Makes the calls that a test asks for. Requests and answers go over COM2, by
; polling, so that COM1 carries only what the driver does.
;
; A request is an interrupt number, AX, BX, CX, DX and the buffer, at which
; ES:DI points. The answer is the same after the call, and then SI, DI, BP, DS
; and ES, each less what it was before. Numbers below 4 are the probe's own.

        cpu 386
        org 100h

CONTROL         equ 2F8h
BUFFER_SIZE     equ 256

        jmp start

        times 10h - ($ - $$) db 0
count_calls:                            ; 110h: for the timer chain
        inc word [cs:calls]
        retf
        times 20h - ($ - $$) db 0
application:                            ; 120h
        lea bx, [bx+1]
        retf
        times 30h - ($ - $$) db 0
poll_from_timer:                        ; 130h: for INT 1Ch, before the timer is acknowledged
        pusha
        mov cx, 100
.again: mov ah, 03h
        xor dx, dx
        int 14h
        loop .again
        inc word [cs:calls]
        popa
        iret

start:  mov dx, 3FCh                    ; DTR, on which DOSBox dials COM1
        mov al, 3
        out dx, al
        mov dx, CONTROL + 3
        mov al, 80h
        out dx, al
        mov dx, CONTROL
        mov ax, 1
        out dx, al
        inc dx
        mov al, ah
        out dx, al
        mov dx, CONTROL + 3
        mov al, 3
        out dx, al
        mov si, request                 ; says that it is ready
        mov cx, 1
        call send

serve:  mov di, request
        mov cx, kept - request
.byte:  mov dx, CONTROL + 5
.wait:  in al, dx
        test al, 1
        jz .wait
        mov dx, CONTROL
        in al, dx
        stosb
        loop .byte
        movzx si, byte [request]
        mov ax, si
        mov [interrupt+1], al
        mov ax, [registers]
        mov bx, [registers+2]
        mov cx, [registers+4]
        mov dx, [registers+6]
        mov di, buffer
        mov bp, 5678h
        cmp si, 4
        jae foreign
        shl si, 1
        call [own+si]
        jmp answer
foreign:
        mov si, 1234h
interrupt:
        int 0
answer: mov [cs:registers], ax
        mov [cs:registers+2], bx
        mov [cs:registers+4], cx
        mov [cs:registers+6], dx
        sub si, 1234h
        sub di, buffer
        sub bp, 5678h
        mov ax, ds
        mov bx, es
        mov cx, cs
        sub ax, cx
        sub bx, cx
        mov ds, cx
        mov es, cx
        mov [kept], si
        mov [kept+2], di
        mov [kept+4], bp
        mov [kept+6], ax
        mov [kept+8], bx
        mov si, request
        mov cx, calls - request
        call send
        jmp serve

send:   mov dx, CONTROL + 5
.wait:  in al, dx
        test al, 20h
        jz .wait
        mov dx, CONTROL
        outsb
        loop send
        ret

own:    dw peek, port, repeat, write_and_exit

; Copies memory at DX:BX to the buffer; AX = the count of calls from the timer.
peek:   mov ds, dx
        mov si, bx
        mov cx, BUFFER_SIZE
        rep movsb
        mov ax, [cs:calls]
        ret

port:   in al, dx
        ret

; Makes the call in AX by interrupt DL, BX times, with CX as given. DH, if not
; 0, is a byte to write after each. AX = the timer ticks that this took.
repeat: mov [.call+1], dl
        push word 0
        pop fs
        mov bp, [fs:46Ch]
.again: pusha
        xor dx, dx
.call:  int 0
        popa
        test dh, dh
        jz .next
        pusha
        mov al, dh
        mov ah, 01h
        xor dx, dx
        int 14h
        popa
.next:  dec bx
        jnz .again
        mov ax, [fs:46Ch]
        sub ax, bp
        ret

write_and_exit:
        mov ah, 19h
        int 14h
        mov ax, 4C00h
        int 21h

request:   db 0
registers: times 4 dw 0
buffer:    times BUFFER_SIZE db 0
kept:      times 5 dw 0
calls:     dw 0
