export { BeamFile, moduleDigest, readBeamFile } from './beam-file.ts';
export { type Chunks, inflate, readChunks, writeChunks } from './chunks.ts';
export type { BeamFunction, Instruction, InstructionReader, Operand, Outline } from './code.ts';
export { disassemble, type ListedInstruction, type ListingLine } from './disassembly.ts';
export { BeamFileError, type BeamFileProblem, damaged, entryOf } from './error.ts';
export { IMPORT_OPERAND, type InstructionName } from './opcodes.ts';
export type { RecordDeclaration } from './records.ts';
export type { Export, Import, LambdaEntry, Location } from './tables.ts';
