import type { Wording } from './wording';

/** Model-translated. */
export const ja: Wording = {
  title: (appName) => (appName ? `${appName}の確認コード` : 'メールアドレスの確認コード'),
  instruction:
    'メールアドレスを確認するため、コードをリクエストした画面に次のコードを入力してください。',
  expiry: (duration) => `このコードの有効期限は${duration}です。`,
  reference: (reference) => `参照記号：${reference}`,
  keepSecret: 'このコードは誰にも教えないでください。',
  notYou:
    'お心当たりがない場合は、このメールを無視してください。コードを入力しない限り、何も起こりません。',
};
