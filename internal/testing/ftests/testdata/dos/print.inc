; Printing to standard output, for programs whose results are compared.
; Everything here keeps all registers and flags.

%macro print 1+
        call printInline
        db %1, 0
%endmacro

printInline:
        push bp
        mov bp, sp
        pushf
        push ax
        push si
        mov si, [bp+2]
.next:  mov al, [cs:si]
        inc si
        test al, al
        jz .done
        call printChar
        jmp .next
.done:  mov [bp+2], si
        pop si
        pop ax
        popf
        pop bp
        ret

; Prints the word on the stack in hexadecimal, and drops it.
printWord:
        pusha
        pushf
        mov bp, sp
        mov dx, [bp+20]
        mov cx, 4
.digit: rol dx, 4
        mov bx, dx
        and bx, 15
        mov al, [cs:.digits+bx]
        call printChar
        loop .digit
        popf
        popa
        ret 2
.digits: db "0123456789ABCDEF"

; Adds AL to the line.
printChar:
        pushf
        push bx
        mov bx, [cs:lineLength]
        mov [cs:line+bx], al
        inc word [cs:lineLength]
        pop bx
        popf
        ret

endLine:
        print 13, 10
        pushf
        pusha
        push ds
        push cs
        pop ds
        mov ah, 40h
        mov bx, 1
        xor cx, cx
        xchg cx, [lineLength]
        mov dx, line
        int 21h
        pop ds
        popa
        popf
        ret

finish: print "end"
        call endLine
        mov ax, 4C00h
        int 21h

lineLength: dw 0
line:   times 256 db 0
