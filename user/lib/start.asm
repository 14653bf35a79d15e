; A program's first instruction, and its way into the kernel.

global _start:function, system_call:function (system_call.end - system_call)
extern runtime_start

section .text
_start:
    mov eax, esp
    sub esp, 12
    push eax
    call runtime_start                  ; does not return

; int system_call(number, a, b, c, d, e, f)
system_call:
    push ebp
    mov ebp, esp
    push ebx
    push esi
    push edi
    mov eax, [ebp + 8]
    mov ebx, [ebp + 12]
    mov ecx, [ebp + 16]
    mov edx, [ebp + 20]
    mov esi, [ebp + 24]
    mov edi, [ebp + 28]
    mov ebp, [ebp + 32]
    int 0x80
    pop edi
    pop esi
    pop ebx
    pop ebp
    ret
.end:

section .note.GNU-stack noalloc noexec nowrite progbits
